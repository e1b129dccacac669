import { HOUR, MINUTE, SECOND } from '../../../time/units.ts'
import { toMarkdown } from '../render.ts'
import { BAD_URL, readStatus, TOO_FAST, type ChatService } from '../service.ts'

const COLOURS = { danger: 0xd92d20, warning: 0xdc6803, calm: 0x42b883 }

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
    const refusal = readStatus(answer)
    // Discord bans an address that goes on calling a deleted webhook.
    if (refusal === BAD_URL) return { ...BAD_URL, wait: HOUR }
    return refusal === TOO_FAST ? { ...TOO_FAST, wait: Number(answer.json.retry_after) * SECOND || 0 } : refusal
  },
}
