import type { Breadcrumb } from './report.ts'

/** How many of each sort of step are shown. Routes count as clicks, and the app's own types share one sort. */
const ROOM = { click: 25, request: 8, console: 4, store: 4, other: 6 }
const ROOM_AT_A_GLANCE = { click: 4, request: 2, console: 1, store: 1, other: 1 }

const ELEMENTS = new Map(
  Object.entries({
    a: 'link',
    button: 'button',
    img: 'image',
    input: 'field',
    label: 'label',
    option: 'option',
    select: 'list',
    textarea: 'field',
  }),
)
const LOGGED = new Map<unknown, string>([
  ['error', 'Logged the error'],
  ['warn', 'Logged the warning'],
])

function sortOf({ type }: Breadcrumb): keyof typeof ROOM {
  if (type === 'route') return 'click'
  return Object.keys(ROOM).includes(type) ? (type as keyof typeof ROOM) : 'other'
}

/** The steps to show first, oldest first. A chatty store, console or API never pushes out the routes and clicks. */
export function mainSteps(breadcrumbs: Breadcrumb[], limits = ROOM): Breadcrumb[] {
  const room = { ...limits }
  return [...breadcrumbs]
    .reverse()
    .filter((step) => room[sortOf(step)]-- > 0)
    .reverse()
}

/** The few steps that fit beside the failing line. */
export function lastSteps(breadcrumbs: Breadcrumb[]): Breadcrumb[] {
  return mainSteps(breadcrumbs, ROOM_AT_A_GLANCE)
}

/** A step as a person would say it. It is plain text, and holds what was reported. */
export function describeStep(step: Breadcrumb): string {
  const { type, message, data: { level, status, action, mutation } = {} } = step
  if (type === 'click') return `Clicked ${targetOf(step)}`
  if (!message) return `A step of the type “${type}”`
  if (type === 'input') return `Typed in ${targetOf(step)}`
  if (type === 'route') return `Went to ${message}`
  if (type === 'console') return `${LOGGED.get(level) ?? 'Logged'} “${message}”`
  if (type === 'store' && action) return `Ran the action ${message.replace(/^dispatch /, '')}`
  if (type === 'store' && mutation) return `Committed ${message.replace(/^commit /, '')}`
  if (type !== 'request' || typeof status !== 'number') return message
  const outcome = status === 0 ? 'got no answer' : status < 400 ? 'succeeded' : `failed with ${status}`
  return `${message.replace(/ (?:\d{3}|failed)$/, '')} ${outcome}`
}

function targetOf({ message, data = {} }: Breadcrumb): string {
  const { element, id, text } = typeof data.element === 'string' ? data : readSelector(message)
  if (typeof element !== 'string') return message || 'the page'
  const noun = ELEMENTS.get(element)
  const name = [text, id].find((each) => each && typeof each === 'string')
  if (name) return noun ? `the ${noun} “${name}”` : `“${name}”`
  return noun ? `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}` : 'the page'
}

/** Sentry's SDKs send only a chain of selectors, such as `form > button#pay.large[title="Pay"]`. */
function readSelector(chain: string): Record<string, string | undefined> {
  const parts = chain.split(' > ')
  // A click on an icon means the control around it.
  const last = parts.filter((part) => /^(?:a|button)(?:$|[#.[])/.test(part)).at(-1) ?? parts.at(-1)!
  const [, element, id] = /^([a-z][\w-]*)(?:#([\w-]+)|$|[.[])/.exec(last) ?? []
  const isSelector = element && (parts.length > 1 || element !== last || ELEMENTS.has(element))
  if (!isSelector || last.split('[')[0]!.includes(' ')) return {}
  return { element, id, text: /\[(?:aria-label|title|alt|name)="([^"]{1,200})"\]/.exec(last)?.[1] }
}
