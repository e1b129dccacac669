import type { ChannelSettings } from '../../../platform/config/channels.ts'
import { MINUTE, SECOND } from '../../../time/units.ts'
import { escape } from '../../mail/render/markup.ts'
import { joined } from '../../mail/wording.ts'
import type { Line } from '../brief.ts'
import { allLines } from '../render.ts'
import { BAD_MESSAGE, readStatus, UNEXPECTED_ANSWER, TOO_FAST, type ChatService, type Refusal } from '../service.ts'

/** Telegram has no codes of its own, and passes on many errors of the chat in words that it does not list. */
const MESSAGE_ERRORS = /entit(y|ies)|too.long|UTF-8/i
const BAD_CHAT: Refusal = { cause: 'setup', advice: 'Check chatId and threadId, and that the bot may write there.' }

export const telegram: ChatService<ChannelSettings & { type: 'telegram' }> = {
  rates: [
    { count: 1, per: SECOND },
    { count: 20, per: MINUTE },
  ],
  maxBytes: 4096,
  payload: (brief, { chatId, threadId }) => ({
    chat_id: chatId,
    message_thread_id: threadId,
    // Telegram drops a link to a host such as localhost, so the address is spelled out.
    text: [...allLines(brief).map(toHtml), `${brief.link.text}: ${escape(brief.link.url)}`].join('\n'),
    parse_mode: 'HTML',
    link_preview_options: { is_disabled: true },
  }),
  read(answer) {
    const { ok, description, parameters } = answer.json
    if (ok === true) return undefined
    if (typeof description !== 'string') return readStatus(answer) ?? UNEXPECTED_ANSWER
    return {
      ...(explain(description, Object(parameters)) ?? readStatus(answer) ?? UNEXPECTED_ANSWER),
      said: description,
    }
  },
}

// Anywhere but in code, Telegram makes links of names, commands, phone numbers and hosts.
function toHtml({ label, text, style, url }: Line): string {
  const tag = style === 'source' ? 'pre' : 'code'
  const link = url && `<a href="${escape(url)}">Open</a>`
  return joined([label && `<b>${escape(label)}</b>`, text && `<${tag}>${escape(text)}</${tag}>`, link], ' ')
}

function explain(
  description: string,
  { retry_after, migrate_to_chat_id }: { retry_after?: number; migrate_to_chat_id?: number },
): Refusal | undefined {
  if (retry_after) return { ...TOO_FAST, wait: retry_after * SECOND }
  if (migrate_to_chat_id) return { cause: 'setup', advice: `The group has moved. Set chatId to ${migrate_to_chat_id}.` }
  if (MESSAGE_ERRORS.test(description)) return BAD_MESSAGE
  return /^(Bad Request|Forbidden)/.test(description) ? BAD_CHAT : undefined
}
