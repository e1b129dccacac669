import { SECOND } from '../../../time/units.ts'
import { toMarkdown } from '../render.ts'
import { readStatus, type ChatService } from '../service.ts'

export const mattermost: ChatService = {
  rates: [{ count: 10, per: SECOND }],
  // A longer post is split, perhaps in the middle of a code span.
  maxBytes: 16_383,
  // The server rewrites `<url|text>` as a link before any Markdown is parsed, even in code. So each `|` is replaced by
  // a character that looks like it.
  payload: (brief) => ({ text: toMarkdown(brief).replaceAll('|', '\u2502') }),
  read: readStatus,
}
