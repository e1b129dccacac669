import type { OpenChannel } from '../channels/channel.ts'
import { ChannelFailure } from '../channels/failure.ts'
import { adviceFor, describeAnswer, readStart, post } from '../channels/post.ts'
import { briefFor, type Answer, type ChatService } from './service.ts'

/** Telegram and Discord send the whole message back. */
const MAX_ANSWER_BYTES = 100_000

export function openChat<Settings extends { url: string; secret?: string | undefined }>(
  service: ChatService<Settings>,
  settings: Settings,
): OpenChannel {
  return {
    async send(outgoing, signal) {
      const json = JSON.stringify(service.payload(briefFor(service, settings, outgoing), settings))
      const url = withQuery(settings.url, service.query?.(settings))
      const { status, headers, retryAfter, body } = await post(url, json, {}, signal)
      const text = await readStart(body, MAX_ANSWER_BYTES)
      const refusal = service.read({ status, headers, text, json: fieldsOf(text) })
      if (!refusal) return

      const { cause, said = text, advice = adviceFor(status), wait = 0 } = refusal
      throw new ChannelFailure(`${describeAnswer(url, status, said, settings.secret)} ${advice}`, {
        ofThisAlert: cause === 'message',
        final: cause !== 'temporary',
        retryAfter: Math.max(wait, retryAfter),
      })
    },
  }
}

function withQuery(address: string, query: Record<string, string> = {}): string {
  const url = new URL(address)
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value)
  return url.href
}

function fieldsOf(text: string): Answer['json'] {
  try {
    return text.startsWith('{') ? JSON.parse(text) : {}
  } catch {
    return {}
  }
}
