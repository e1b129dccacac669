import type { Capture } from '@vue-witness/protocol'
import { fieldsOf, isFields, listOf, pairsOf, textOf, type Fields } from '../loose.ts'

/** By the SDK's name for its hook, which in newer versions is the end of a longer one. */
const CAPTURES: [mechanism: RegExp, capture: Capture][] = [
  [/onunhandledrejection$/, 'rejection'],
  [/onerror$|^instrument$|browserapierrors/, 'window'],
  [/onuncaughtexception$|^excepthook$|^threading$/, 'process'],
  [/console$/, 'console'],
  [/(?:^|\.)http\.client\b/, 'request'],
]

const RUNTIMES = new Map<unknown, string>([
  ['node', 'Node.js'],
  ['python', 'Python'],
  ['ruby', 'Ruby'],
  ['php', 'PHP'],
  ['go', 'Go'],
  ['java', 'Java'],
  ['csharp', '.NET'],
])

export function isFromPage({ platform }: Fields): boolean {
  return platform === 'javascript' || platform == null
}

export function isJavaScript(event: Fields): boolean {
  return isFromPage(event) || event.platform === 'node'
}

/** Of an event's exceptions, the last is the one that was thrown. Its causes come before it. */
export function exceptionsOf({ exception }: Fields): unknown[] {
  return isFields(exception) && !('values' in exception) ? [exception] : listOf(exception)
}

function mechanismOf(event: Fields): Fields {
  return fieldsOf(fieldsOf(exceptionsOf(event).at(-1)).mechanism)
}

export function captureOf(event: Fields): Capture {
  if (fieldsOf(event.contexts).vue) return 'vue'
  if (event.logger === 'console') return 'console'
  const { type, handled } = mechanismOf(event)
  const mechanism = textOf(type) ?? ''
  const known = CAPTURES.find(([pattern]) => pattern.test(mechanism))?.[1]
  if (known || handled !== false) return known ?? 'manual'
  if (isFromPage(event)) return 'window'
  return event.request ? 'server' : 'process'
}

/** For a page, read from the event, since a tunnel replaces the header. For a server, built as our Node client does. */
export function userAgentOf(event: Fields): string | undefined {
  if (isFromPage(event)) {
    const headers = pairsOf(fieldsOf(event.request).headers)
    return textOf(headers['User-Agent'] ?? headers['user-agent'])
  }
  const name = RUNTIMES.get(event.platform)
  const { runtime, os } = fieldsOf(event.contexts)
  const version = /\d[\w.]*/.exec(textOf(fieldsOf(runtime).version) ?? '')?.[0]
  const system = /^\w+/.exec(textOf(fieldsOf(os).name) ?? '')?.[0]
  return name && `${name}/${version ?? ''} (${system ?? ''})`
}
