import { MINUTE } from '../../../time/units.ts'
import { escape } from '../../mail/render/markup.ts'
import type { Line } from '../brief.ts'
import { allLines, labelOf } from '../render.ts'
import { BAD_MESSAGE, readStatus, type ChatService, type Refusal } from '../service.ts'

const MESSAGE_ERRORS = /^(invalid_(payload|blocks)|no_text)/
// It is retried, so that the alerts of an archived channel arrive once that is restored.
const BAD_WEBHOOK: Refusal = {
  cause: 'temporary',
  advice: 'Check the URL, that the app is installed and may post, and that its channel is not archived.',
}

export const slack: ChatService = {
  // One a second, with bursts allowed.
  rates: [{ count: 60, per: MINUTE }],
  maxBytes: 12_000,
  // Slack never parses rich text for markup or mentions, so only the top-level `text` needs escaping.
  payload: (brief) => ({
    text: escape(brief.subject),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [{ type: 'rich_text', elements: allLines(brief).map((line) => toElement(line, brief.link.url)) }],
  }),
  read: (answer) => (MESSAGE_ERRORS.test(answer.text) ? BAD_MESSAGE : readStatus(answer, BAD_WEBHOOK)),
}

function toElement(line: Line, pageUrl: string): object {
  const { label, text, style } = line
  const url = style === 'title' ? pageUrl : line.url
  const words = { type: url ? 'link' : 'text', url, text, style: style === 'title' ? { bold: true } : undefined }
  return {
    type: style === 'source' ? 'rich_text_preformatted' : 'rich_text_section',
    // Slack refuses an empty text.
    elements: [
      ...(label ? [{ type: 'text', text: labelOf(line), style: { bold: true } }] : []),
      ...(text ? [words] : []),
    ],
  }
}
