// A stored report from one of Sentry's SDKs may have other paths than a new one of the same fault, take a library's frames
// for the app's, and have a group's wrapper in place of its members. The names of its errors and functions are the same.
import type { Frame } from '@vue-witness/protocol'
import { lastingFunction } from './as-written.ts'
import { callersOf, lineOf } from './call-path.ts'
import type { Fault } from './fault.ts'
import { wordsOf } from './thrown.ts'

const MAX_CALLS_COMPARED = 12
const GROUP = /(?:ExceptionGroup|AggregateException|\.joinError|\.wrapErrors|\.multiError)$/
/** Java's reflection changes its frames once a method has been called often. */
const REFLECTION = /^invoke0?$/
/** A new report has no source for a package's frames. */
const IN_PACKAGE = /[/\\](?:vendor|pkg[/\\]mod)[/\\]/

type Thrown = Pick<Fault, 'name' | 'message' | 'frames'>

export function storedCallKeys(fault: Fault): unknown[][] {
  const errors = [fault, ...fault.causes]
  if (!isFromCalls(fault)) return []
  const wrapper = errors.findIndex(isGroup)
  const members = errors.slice(wrapper).filter((error) => !isGroup(error))
  if (wrapper >= 0 && members.length > 0) return [membersKey(members)]

  // The issue stands for the calls as far out as its site's callers.
  const calls = namedCalls(fault)
  const site = calls.findIndex(({ inApp }) => inApp)
  const last = site < 0 ? 0 : calls.indexOf(callersOf(calls.slice(site), true).at(-1) ?? calls[site]!)
  // Any of the causes may be an error that Java had only suppressed.
  return [undefined, ...fault.causes].map((cause) => callsKey(fault, calls.slice(0, last + 1), cause))
}

/** The keys with the most calls come first. */
export function newCallKeys(fault: Fault): unknown[][] {
  if (!isFromCalls(fault)) return []
  const [calls, errors] = [namedCalls(fault), [fault, ...fault.causes]]
  return [
    ...calls.map((_, index) => callsKey(fault, calls.slice(0, calls.length - index), fault.causes.at(-1))),
    membersKey(errors),
    membersKey(fault.causes),
    // Go's members have no stack but their group's.
    membersKey(errors.map((error) => ({ ...error, frames: [] }))),
  ]
}

function isFromCalls({ stack, frames }: Fault): boolean {
  return stack === null && frames.length > 0 && frames.every(({ column }) => column === null)
}

function isGroup({ name }: Thrown): boolean {
  return GROUP.test(name ?? '')
}

function namedCalls({ frames }: Thrown): Frame[] {
  return frames.filter(({ function: name }) => name && !REFLECTION.test(name)).slice(0, MAX_CALLS_COMPARED)
}

function callsKey(fault: Fault, calls: Frame[], cause: Thrown | undefined): unknown[] {
  const shown = calls.find(({ code, file }) => code && !IN_PACKAGE.test(file ?? ''))
  const errors = [fault, cause].map((error) => error && [error.name, wordsOf(error)])
  return ['same calls', fault.fingerprint, errors, calls.map(lastingFunction), shown && lineOf(shown).trim()]
}

function membersKey(members: Thrown[]): unknown[] {
  const each = members.map((error) => [error.name, wordsOf(error), error.frames[0] && lastingFunction(error.frames[0])])
  return ['same members', [...new Set(each.map((parts) => JSON.stringify(parts)))].sort()]
}
