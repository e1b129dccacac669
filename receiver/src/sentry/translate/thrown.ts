import { MAX_CAUSES, type Capture, type Cause } from '@vue-witness/protocol'
import { fieldsOf, isFields, listOf, textOf, type Fields } from '../loose.ts'
import { withTemplate } from './blade.ts'
import { safeShape } from './data.ts'
import { toStack, type Stack } from './frames.ts'
import { exceptionsOf, isJavaScript } from './origin.ts'
import { readTree, type Tree } from './tree.ts'

// What the SDK writes for a thrown value that is no error. The known signs of noise are in the value itself.
const PRIMITIVE = /^Non-Error promise rejection captured with value: /
const OBJECT = /^(?:Object|Non-Error exception|Non-Error promise rejection|'[^']*') captured (?:as|with) /
const EVENT = /^Event `\w+` (?:\(type=([\w:-]+)\) )?captured as /
const FALSY = /^(?:undefined|null|false|0|NaN|)$/
const NO_MESSAGE = 'No error message'
/** What was thrown, and one cause more than the limit, so that intake records that the list was truncated. */
const MAX_ERRORS = MAX_CAUSES + 2

/** With no `message`, nothing was thrown: the event is a message or a log's entry. */
interface Thrown extends Partial<Cause>, Partial<Omit<Tree, 'errors'>> {
  causes?: Cause[]
}

export function toThrown(event: Fields, capture: Capture): Thrown {
  const exceptions = exceptionsOf(event).filter(isFields)
  // JavaScript's `AggregateError` stays whole, so that it shares the issue that our own client gives it.
  const tree = isJavaScript(event) ? undefined : readTree(exceptions, (exception) => toError(exception, event))
  if (tree) {
    const [first, ...causes] = tree.errors.slice(0, MAX_ERRORS)
    return { ...first, causes, members: tree.members, setAside: tree.setAside }
  }
  const [last, ...inner] = exceptions.slice(-MAX_ERRORS).reverse()
  if (!last) return toStack(event.stacktrace ?? currentThread(event).stacktrace, event)
  const causes = inner.map((cause) => toError(cause, event))
  const value = readNonError(last, event)
  if (!value) return { ...toError(last, event), causes }
  // The SDK makes up a stack for a non-error. It shows where the value came from only for console and window captures.
  const stack: Stack = capture === 'console' || capture === 'window' ? toStack(last.stacktrace, event) : {}
  const isMessage = last.type == null && (event.logentry ?? event.message) != null
  return isMessage ? stack : { ...value, ...stack, causes }
}

function toError({ type, value, stacktrace }: Fields, event: Fields): Cause {
  const message = value === NO_MESSAGE ? '' : (textOf(value) ?? '')
  const { stack, calls } = toStack(stacktrace, event)
  return { name: textOf(type), message, stack, calls: calls && withTemplate(calls, message) }
}

/** Words it as our own client does, so that both give one issue. */
function readNonError({ type, value, mechanism }: Fields, { extra }: Fields): Cause | undefined {
  const text = textOf(value) ?? ''
  const serialized = fieldsOf(extra).__serialized__
  const own = fieldsOf(serialized)
  if (PRIMITIVE.test(text)) return { message: describePrimitive(text.replace(PRIMITIVE, '')) }
  const eventType = EVENT.exec(text)?.[1]
  if (eventType) return { message: `${eventType} event` }
  if (serialized && (OBJECT.test(text) || (text && own.message === text)))
    return { name: textOf(own.name), message: textOf(own.message) ?? JSON.stringify(safeShape(serialized)) }
  // An object that holds an error is marked too, and the SDK has reported that error.
  const isMadeUp = fieldsOf(mechanism).synthetic === true && !serialized && (type == null || type === 'Error')
  return isMadeUp ? { message: describePrimitive(text) } : undefined
}

function describePrimitive(text: string): string {
  return FALSY.test(text) ? `${text} was thrown` : text
}

function currentThread({ threads }: Fields): Fields {
  const all = listOf(threads).map(fieldsOf)
  return all.find(({ crashed, current }) => crashed || current) ?? all[0] ?? {}
}
