import { SECOND } from '../../time/units.ts'
import type { Rate } from '../channels/rate.ts'
import type { Composed } from '../mail/index.ts'
import { briefOf, formsOf, type Brief } from './brief.ts'

/** All that sets one chat apart from the others. */
export interface ChatService<Settings = { url: string }> {
  rates: Rate[]
  /** The limit for the whole JSON body. That is safe whichever part of the body the service measures. */
  maxBytes: number
  payload(brief: Brief, settings: Settings): object
  /** Parameters to add to the URL. */
  query?(settings: Settings): Record<string, string>
  /** Why the message was not taken; nothing if it was. */
  read(answer: Answer): Refusal | undefined
}

/** The longest form of an alert's brief whose payload the chat takes. */
export function briefFor<Settings>(
  service: ChatService<Settings>,
  settings: Settings,
  { alert, message }: Composed,
): Brief {
  const forms = [...formsOf(briefOf(message, alert.subject))]
  const fits = (form: Brief) => Buffer.byteLength(JSON.stringify(service.payload(form, settings))) <= service.maxBytes
  return forms.find(fits) ?? forms.at(-1)!
}

export interface Answer {
  status: number
  headers: Record<string, unknown>
  text: string
  /** Empty unless the body is a JSON object. */
  json: Record<string, unknown>
}

export interface Refusal {
  /**
   * - `temporary` ends by itself, so the alert is tried again.
   * - `setup` lasts until someone mends the URL, the secret or the bot.
   * - `message` lasts too, but the channel takes other alerts.
   */
  cause: 'temporary' | 'setup' | 'message'
  /** The service's own code and words, where they say more than its whole answer. */
  said?: string
  advice?: string
  /** How many milliseconds to wait before the next request. */
  wait?: number
}

export const TOO_FAST: Refusal = { cause: 'temporary', advice: 'It takes no more messages for now.' }
/** For a throttling code, which gives no time to wait. Further failures back off for longer. */
export const THROTTLED: Refusal = { ...TOO_FAST, wait: 3 * SECOND }
export const BAD_URL: Refusal = {
  cause: 'setup',
  advice: 'Check the URL, and that the bot is on and still in the chat.',
}
export const BAD_MESSAGE: Refusal = { cause: 'message' }
/** Such as a proxy's page, or the chat's own web app. */
export const UNEXPECTED_ANSWER: Refusal = {
  cause: 'temporary',
  advice: 'That is not how the service answers. Check the URL.',
}

/**
 * What the HTTP status alone tells. Most chats answer 400 for a dead webhook as well as for a bad message. Our messages
 * are built to fit, so a 400 counts as `badSetup`, and each service picks out its own words for a bad message first.
 */
export function readStatus({ status, text }: Answer, badSetup = BAD_URL): Refusal | undefined {
  if (status < 300) return text.startsWith('<') ? UNEXPECTED_ANSWER : undefined
  if (status === 429) return TOO_FAST
  if ([400, 401, 403, 404, 405, 410].includes(status)) return badSetup
  return status === 413 ? BAD_MESSAGE : { cause: 'temporary' }
}

/**
 * For a service that answers 200 to anything, with a code that is 0 for success. An unknown code counts as temporary.
 */
export function readCode(
  answer: Answer,
  { code, message }: { code: unknown; message: unknown },
  known: [codes: number[], Refusal][],
): Refusal | undefined {
  if (typeof code !== 'number') return readStatus(answer) ?? UNEXPECTED_ANSWER
  if (code === 0) return readStatus(answer)
  const refusal = known.find(([codes]) => codes.includes(code))?.[1] ?? { cause: 'temporary' }
  return { ...refusal, said: `code ${code}${typeof message === 'string' ? `, ${message}` : ''}` }
}
