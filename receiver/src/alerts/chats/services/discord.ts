import { HOUR, MINUTE, SECOND } from '../../../time/units.ts'
import { toMarkdown } from '../render.ts'
import { BAD_MESSAGE, BAD_URL, readStatus, TOO_FAST, type ChatService, type Refusal } from '../service.ts'

const COLOURS = { danger: 0xd92d20, warning: 0xdc6803, calm: 0x42b883 }
/** A body that is too large or invalid, or that a filter has blocked. */
const MESSAGE_CODES = [40005, 50035, 200000, 200001, 240000]
/** A thread that is unknown or locked, or a forum without one. */
const THREAD_CODES = [10003, 160005, 220001]
const BAD_THREAD: Refusal = {
  cause: 'setup',
  advice: "End the URL with ?thread_id= and the id of an open thread in the webhook's channel.",
}

export const discord: ChatService = {
  rates: [
    { count: 5, per: 2 * SECOND },
    { count: 30, per: MINUTE },
  ],
  maxBytes: 4096,
  payload: (brief) => ({
    embeds: [{ description: toMarkdown(brief), color: COLOURS[brief.tone] }],
    allowed_mentions: { parse: [] },
  }),
  // Otherwise a message that is not saved gets no error.
  query: () => ({ wait: 'true' }),
  read(answer) {
    const { code, errors, retry_after } = answer.json
    // The URL's parameters are checked as fields of the body, under the same code.
    const isOfUrl = ['thread_id', 'webhook_id'].some((field) => field in Object(errors))
    if (MESSAGE_CODES.includes(Number(code)) && !isOfUrl) return BAD_MESSAGE
    if (THREAD_CODES.includes(Number(code))) return BAD_THREAD
    // Discord bans an address that goes on calling a deleted webhook.
    const refusal = readStatus(answer, { ...BAD_URL, wait: HOUR })
    return refusal === TOO_FAST ? { ...TOO_FAST, wait: Number(retry_after) * SECOND || 0 } : refusal
  },
}
