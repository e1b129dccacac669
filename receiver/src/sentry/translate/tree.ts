// Python's `ExceptionGroup`, .NET's `AggregateException` and Go's `errors.Join` wrap errors that came about side by side,
// in whichever order they ended. The fault is the set of those members, and the wrapper only tells where they were gathered.
import { MAX_CALLS, MAX_MESSAGE_LENGTH, type Cause, type SentCall } from '@vue-witness/protocol'
import { frameNeedingNoMap, fromSentCall } from '../../analysis/frames/sent-calls.ts'
import { hash } from '../../analysis/grouping/group.ts'
import { headline, identifyThrown } from '../../analysis/grouping/thrown.ts'
import { groupBy } from '../../collections/group-by.ts'
import { readCalls } from '../../intake/parse/calls.ts'
import { Cleaner } from '../../intake/parse/cleaner.ts'
import { fieldsOf, wholeNumberOf, type Fields } from '../loose.ts'

const MAX_EXCEPTIONS_READ = 200
const MAX_SET_ASIDE = 10
/** In Python, a group can have a cause beside its members. */
const CAUSE_SOURCES = new Set<unknown>(['__cause__', '__context__'])

interface Node {
  error: Cause
  mechanism: Fields
  children: Node[]
}

export interface Tree {
  /** The first member, and then its causes and the other members. */
  errors: Cause[]
  /** Stands for the members, if there are several. */
  members: string | undefined
  /** The wrappers, and the errors that Java suppressed while it cleaned up. */
  setAside: string[]
}

/** Gives nothing for a plain chain of causes. */
export function readTree(exceptions: Fields[], toError: (exception: Fields) => Cause): Tree | undefined {
  if (!exceptions.some(({ mechanism }) => isGroup(fieldsOf(mechanism)) || isSuppressed(fieldsOf(mechanism))))
    return undefined
  const root = link(exceptions, toError)
  if (!root) return undefined
  const setAside: Cause[] = []

  /** Each path from an error to an innermost cause, without the wrappers on it. */
  function chainsOf({ error, mechanism, children }: Node, gatheredAt?: SentCall[]): Cause[][] {
    setAside.push(...children.filter((child) => isSuppressed(child.mechanism)).map((child) => child.error))
    const inner = children.filter((child) => !isSuppressed(child.mechanism))
    const members = inner.filter((child) =>
      isGroup(mechanism) ? !CAUSE_SOURCES.has(child.mechanism.source) : isGroupQuotedBy(error, child),
    )
    const placed = withPlace(error, gatheredAt)
    if (members.length > 0) {
      setAside.push(error)
      return members.flatMap((member) => chainsOf(member, placed.calls))
    }
    const chains = inner.flatMap((child) => chainsOf(child))
    return chains.length > 0 ? chains.map((causes) => [placed, ...causes]) : [[placed]]
  }

  const chains = chainsOf(root)
  const identities = new Map([...new Set(chains.flat())].map((error) => [error, identify(error)]))
  const alike = groupBy(chains, (chain) => chain.map((error) => identities.get(error)).join())
  const keys = [...alike.keys()].sort()
  return {
    errors: [...new Set(keys.flatMap((key) => alike.get(key)![0]!))],
    members: keys.length > 1 ? hash(keys) : undefined,
    setAside: setAside.slice(0, MAX_SET_ASIDE).map(({ name = null, message }) => headline({ name, message })),
  }
}

/** A parent's id is below its children's. Linking in that order leaves out any orphan or cycle. */
function link(exceptions: Fields[], toError: (exception: Fields) => Cause): Node | undefined {
  const idOf = ({ mechanism }: Fields): number => wholeNumberOf(fieldsOf(mechanism).exception_id) ?? -1
  const numbered = exceptions.filter((exception) => idOf(exception) >= 0).sort((a, b) => idOf(a) - idOf(b))
  const nodes = new Map<unknown, Node>()
  for (const exception of numbered.slice(0, MAX_EXCEPTIONS_READ)) {
    const node = { error: toError(exception), mechanism: fieldsOf(exception.mechanism), children: [] }
    nodes.get(node.mechanism.parent_id)?.children.push(node)
    nodes.set(idOf(exception), node)
  }
  return nodes.get(0)
}

function isGroup(mechanism: Fields): boolean {
  return mechanism.is_exception_group === true
}

function isSuppressed(mechanism: Fields): boolean {
  return mechanism.type === 'suppressed'
}

/** An error that repeats a group's message, as Go's `%w` does, is one more wrapper. */
function isGroupQuotedBy({ message }: Cause, { error, mechanism, children }: Node): boolean {
  const leadsToGroup = isGroup(mechanism) || children.some((child) => isGroupQuotedBy(error, child))
  return leadsToGroup && message.includes(error.message)
}

/** A member's stack ends where its task began, and Go's have none. With no frame of the app, it goes on in its group's. */
function withPlace(error: Cause, gatheredAt: SentCall[] | undefined): Cause {
  const { calls = [] } = error
  if (!gatheredAt || calls.some(({ inApp }) => inApp)) return error
  return { ...error, calls: [...calls.slice(0, MAX_CALLS / 2), ...gatheredAt] }
}

/** What grouping would know the error by, had it come alone. */
function identify({ name, message, calls }: Cause): string {
  const cleaned = readCalls('calls', calls, new Cleaner()) ?? []
  const frames = cleaned.flatMap((call) => frameNeedingNoMap(fromSentCall(call)) ?? [])
  const thrown = { name: name ?? null, message: message.slice(0, MAX_MESSAGE_LENGTH), frames }
  return JSON.stringify(identifyThrown(thrown, true).parts)
}
