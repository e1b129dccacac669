import { MAX_CAUSES, MAX_MESSAGE_LENGTH, type Cause } from '@vue-witness/protocol'
import { annotations, mergeAnnotations, type Annotation } from './annotate.ts'
import { attempt } from './guard.ts'
import { cleanText, isError, isObject, toText, type Fields } from './snapshot.ts'

const MAX_STACK_LENGTH = 16_384
/** Fields that have a place of their own in a report, and `body`, where parsers keep what a request sent. */
const NOT_DATA = ['name', 'message', 'stack', 'cause', 'errors', 'body']

export interface Thrown extends Cause, Annotation {
  causes?: Cause[]
}

/** What a report can tell of anything that was thrown. */
export function describeThrown(thrown: unknown): Thrown {
  const chain = unwrap(thrown)
  const [outermost, ...causes] = chain.map(describeOne)
  const annotation = chain.reduceRight<Annotation>(
    (inner, link) => mergeAnnotations(inner, annotations.get(link as object)),
    { data: attempt(() => ownFields(thrown)) },
  )
  return { ...outermost!, ...annotation, causes: causes.length > 0 ? causes : undefined }
}

/** The value itself, then its causes and the members of an `AggregateError`, outermost first and each once. */
function unwrap(thrown: unknown): unknown[] {
  const chain = new Set([thrown])
  for (const link of chain) {
    attempt(() => {
      const { cause, errors } = link as Fields
      const members = Array.isArray(errors) ? errors.slice(0, MAX_CAUSES) : []
      for (const inner of [cause, ...members]) if (inner != null && chain.size <= MAX_CAUSES) chain.add(inner)
    })
  }
  return [...chain]
}

function describeOne(value: unknown): Cause {
  const message = attempt(() => messageOf(value)) ?? 'An unreadable value was thrown'
  const short = cleanText(message, MAX_MESSAGE_LENGTH)
  const stack = textField(value, 'stack')
  return {
    name: textField(value, 'name'),
    message: short,
    // V8 repeats the message above the frames, where a long one would push them past the limit.
    stack: stack && cleanStack(stack.replace(message, () => short)),
  }
}

function cleanStack(stack: string): string {
  const kept = cleanText(stack, MAX_STACK_LENGTH)
  // Half a frame could pass for a whole one at another position.
  return kept.length < MAX_STACK_LENGTH ? kept : kept.slice(0, kept.lastIndexOf('\n'))
}

function textField(value: unknown, key: string): string | undefined {
  const field = isObject(value) && attempt(() => value[key])
  return typeof field === 'string' ? field : undefined
}

function messageOf(value: unknown): string {
  if (!isObject(value)) return value ? String(value) : `${value === '' ? 'An empty string' : value} was thrown`
  const message = textField(value, 'message')
  if (message || isError(value)) return message ?? ''
  if ('preventDefault' in value) {
    const { localName, src, href, url } = (value.target ?? {}) as Fields
    return [value.type, 'event', localName && `on <${localName}>`, src || href || url].filter(Boolean).join(' ')
  }
  if ('ok' in value && 'url' in value) return `Response ${value.status} from ${value.url}`
  return toText(value)
}

function ownFields(value: unknown): Fields {
  const fields: Fields = {}
  if (isError(value) || textField(value, 'message')) {
    for (const key of Object.keys(value as Fields)) {
      if (!NOT_DATA.includes(key)) attempt(() => (fields[key] = (value as Fields)[key]))
    }
  }
  return fields
}
