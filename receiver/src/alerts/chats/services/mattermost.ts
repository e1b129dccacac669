import { SECOND } from '../../../time/units.ts'
import { toMarkdown } from '../render.ts'
import { BAD_MESSAGE, readStatus, type ChatService, type Refusal } from '../service.ts'

// Recent versions give one error for all of these causes.
const BAD_WEBHOOK: Refusal = {
  cause: 'setup',
  advice: 'Check the URL, that the webhook still exists, and that its owner may post in its channel.',
}
const TURNED_OFF: Refusal = { cause: 'setup', advice: 'Turn on incoming webhooks in the System Console.' }

export const mattermost: ChatService = {
  rates: [{ count: 10, per: SECOND }],
  // A longer post is split, perhaps in the middle of a code span.
  maxBytes: 16_383,
  // The server rewrites `<url|text>` as a link before any Markdown is parsed, even in code. So each `|` is replaced by
  // a character that looks like it.
  payload: (brief) => ({ text: toMarkdown(brief).replaceAll('|', '\u2502') }),
  read(answer) {
    const { id, message } = answer.json
    if (/\.(parse|decode)/.test(String(id))) return BAD_MESSAGE
    const refusal = answer.status === 501 ? TURNED_OFF : readStatus(answer, BAD_WEBHOOK)
    return refusal && typeof message === 'string' ? { ...refusal, said: message } : refusal
  },
}
