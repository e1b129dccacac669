import { formatRelease, type IssueKind } from '@vue-witness/protocol'
import type { Fault } from './fault.ts'
import type { Noise } from './noise/judge.ts'

/** What the DOM says when Vue patches a node that is no longer where Vue put it. */
const MISPLACED_NODE =
  /\b(?:insertBefore|removeChild)\b.*(?:not a child|[Cc]hild to insert before)|^The object can not be found here/
const TRANSLATOR_FIX = 'Wrap text that changes in an element of its own, or mark it with translate="no".'

const BY_CAPTURE = new Map([
  [
    'dead-click',
    'A visitor pressed this control again and again, and nothing followed. It alerts once several visitors have met it.',
  ],
  [
    'shown',
    'The app caught this error and showed it to the visitor, so it has no stack. Pass it to captureError to get its line.',
  ],
  [
    'upstream',
    "Another server's refusal broke the page's render. It alerts once several visitors have met it, as when your server's key has expired.",
  ],
])

interface Releases {
  /** The release that the page was running. */
  running: string | null
  /** Given for `chunk-load` only. */
  newest: string | null
}

/** What a developer should know about a kind of fault whose stack does not help. */
export function explain(kind: IssueKind, releases: Releases): string | null {
  switch (kind) {
    case 'chunk-load':
      return explainChunkLoad(releases)
    case 'script-error':
      return (
        'The browser hid the details, because the script comes from another origin. Add crossorigin="anonymous" to ' +
        'its <script> tag, and serve it with an Access-Control-Allow-Origin header.'
      )
    case 'error':
      return null
  }
}

/** Explains a fault by its circumstances: noise, a bot, a translated page or a wrong charset. */
export function explainCircumstances(
  { sender, witnessed, message, capture }: Fault,
  noise: Noise | undefined,
): string | null {
  if (noise) return `${noise.what}. It is counted as noise, and alerts no one.`
  if (sender === 'bot') return 'A bot met this. Its reports are counted, and alert no one until a person meets it too.'
  if (capture && BY_CAPTURE.has(capture)) return BY_CAPTURE.get(capture)!
  if (witnessed.translated)
    return `The page was translated. A translator replaces text nodes, which Vue may then fail to update. ${TRANSLATOR_FIX}`
  if (MISPLACED_NODE.test(message))
    return `Something other than Vue moved this node. That happens when the page is translated. ${TRANSLATOR_FIX}`
  if (message.includes('\uFFFD'))
    return 'Each \uFFFD stands for bytes that could not be read as text. A sender that does not write UTF-8 must name its charset, as in "Content-Type: application/json; charset=windows-1251".'
  return null
}

function explainChunkLoad({ running, newest }: Releases): string {
  if (running === null || newest === null)
    return (
      'A part of the app failed to load. The page named no release, so it is not known whether a newer one had ' +
      'replaced its files or the network failed.'
    )
  if (running === newest)
    return (
      `The page was running the newest release, ${formatRelease(running)}. Either the network failed, ` +
      'or the file is missing from the deployment.'
    )
  return (
    `The page was running an older release, ${formatRelease(running)}, and the newest is ${formatRelease(newest)}. ` +
    "The deployment probably removed the file. Keep the last releases' files for a while, or reload the page when a chunk fails to load."
  )
}
