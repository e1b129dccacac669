import { MINUTE, SECOND } from '../../../time/units.ts'
import type { Line } from '../brief.ts'
import { defuse } from '../defuse.ts'
import { allLines, labelOf } from '../render.ts'
import { BAD_MESSAGE, readStatus, type ChatService, type Refusal } from '../service.ts'

const BAD_FLOW: Refusal = {
  cause: 'setup',
  advice: 'Check the URL, that the flow posts cards, and that anyone may trigger it.',
}
const FLOW_OFF: Refusal = {
  cause: 'setup',
  advice: 'Turn the flow on in Workflows. If it was deleted, make another and set its URL.',
}

/** A Workflows webhook. Its 202 says only that the flow has started. */
export const teams: ChatService = {
  rates: [
    { count: 1, per: SECOND },
    { count: 25, per: 5 * MINUTE },
  ],
  // The limit of about 28 KB includes what Teams adds, and a card beyond it fails unseen.
  maxBytes: 20_000,
  payload(brief) {
    const card = {
      type: 'AdaptiveCard',
      version: '1.4',
      body: allLines(brief).flatMap(toBlocks),
      actions: [{ type: 'Action.OpenUrl', title: brief.link.text, url: brief.link.url }],
    }
    return { type: 'message', attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content: card }] }
  },
  read(answer) {
    const { code } = Object(answer.json.error)
    if (code === 'WorkflowTriggerIsNotEnabled') return FLOW_OFF
    return code === 'InvalidRequestContent' ? BAD_MESSAGE : readStatus(answer, BAD_FLOW)
  },
}

// A TextBlock parses Markdown, and a TextRun does not.
function toBlocks(line: Line): object[] {
  const { label, style, url } = line
  const text = defuse(line.text ?? '')
  if (style === 'source')
    return text.split('\n').map((row) => block([run(row.replaceAll(' ', '\u00A0'), { fontType: 'Monospace' })]))
  const link = { color: 'Accent', selectAction: { type: 'Action.OpenUrl', url } }
  return [
    block([
      ...(label ? [run(labelOf(line), { weight: 'Bolder' })] : []),
      ...(text ? [run(text, style === 'title' ? { weight: 'Bolder', size: 'Medium' } : {})] : []),
      ...(url ? [run(' Open', link)] : []),
    ]),
  ]
}

function block(inlines: object[]): object {
  return { type: 'RichTextBlock', spacing: 'None', inlines }
}

function run(text: string, look: object): object {
  return { type: 'TextRun', text, ...look }
}
