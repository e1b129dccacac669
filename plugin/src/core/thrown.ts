import { isUnsafeField, MAX_CAUSES, MAX_MESSAGE_LENGTH, type Cause } from '@vue-witness/protocol'
import { applyAnnotations, type Annotation } from './annotate.ts'
import { valuesIn } from './engine-wording.ts'
import { attempt } from './guard.ts'
import { isObject, snapshot, toText, UNREADABLE, type Fields } from './snapshot.ts'
import { cleanText } from './text.ts'

/** Past the receiver's limit, since it is the one that knows to cut between frames. */
const MAX_STACK_LENGTH = 40_000
const HAS_FRAME = /:\d+:\d+/

export interface Thrown extends Cause, Annotation {
  causes: Cause[]
}

/** What a report can tell of anything that was thrown. `otherStack` stands in for a stack with no frames. */
export function describeThrown(thrown: unknown, otherStack?: string): Thrown {
  const chain = unwrap(thrown)
  const described = {
    ...describeOne(thrown, otherStack),
    causes: chain.slice(1).map((cause) => describeOne(cause)),
    data: ownFields(thrown),
  }
  applyAnnotations?.(described, chain)
  return described
}

/** The stack from the caller of one of our functions on, in engines that can give that. */
export function stackAbove(callee: (...values: never[]) => unknown): string | undefined {
  const call: { stack?: string } = {}
  Error.captureStackTrace?.(call, callee)
  return call.stack && cleanText(call.stack, MAX_STACK_LENGTH)
}

/** The value itself, then its causes and the members of an `AggregateError`, outermost first and each once. */
function unwrap(thrown: unknown): unknown[] {
  const chain = new Set([thrown as Fields])
  for (const link of chain) {
    attempt(() => {
      for (const inner of [link.cause, link.errors].flat())
        if (inner && chain.size <= MAX_CAUSES) chain.add(inner as Fields)
    })
  }
  return [...chain]
}

export function describeOne(value: unknown, otherStack?: string): Cause {
  const name = textField(value, 'name')
  const full = attempt(() => messageOf(value)) ?? UNREADABLE
  const wordsIn = attempt(() => valuesIn(value, name, full))
  const message = cleanText(full, MAX_MESSAGE_LENGTH, wordsIn)
  const own = textField(value, 'stack')
  // V8 repeats the message above the frames, where a long one would push them past the limit.
  const stack = (otherStack && !HAS_FRAME.test(own ?? '') ? otherStack : own)?.replace(
    `: ${full}`,
    () => `: ${message}`,
  )
  return { name, message, stack: stack && cleanText(stack, MAX_STACK_LENGTH, wordsIn) }
}

export function textField(value: unknown, key: string): string | undefined {
  const field = attempt(() => (value as Fields)[key])
  return typeof field === 'string' ? field : undefined
}

function messageOf(value: unknown): string {
  if (!value) return `${value} was thrown`
  if (isObject(value) && 'preventDefault' in value && !value.message) {
    const target = value.target as Fields | null
    return `${value.type} event ${target?.src || target?.href || target?.url || ''}`.trim()
  }
  return textField(value, 'message') ?? toText(value)
}

function ownFields(value: unknown): Fields | undefined {
  const copy = snapshot(value, isUnsafeField)
  if (!isObject(copy)) return
  // These have a place of their own in a report, or are never of use.
  const { name, message, stack, cause, errors, body, ...fields } = copy
  return fields
}
