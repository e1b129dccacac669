import type { Level } from '@vue-witness/protocol'
import { isObject } from './snapshot.ts'

export interface Annotation {
  level?: Level
  data?: Record<string, unknown>
}

export const annotations = /* @__PURE__ */ new WeakMap<object, Annotation>()

/**
 * Adds data or a level to the report that an error will become, and gives the error back untouched.
 * Data from each call is merged, and the last level given wins.
 *
 * @example
 * catch (error) {
 *   throw annotate(error, { data: { orderId }, level: 'fatal' })
 * }
 */
export function annotate<Thrown>(error: Thrown, annotation: Annotation): Thrown {
  if (isObject(error)) annotations.set(error, mergeAnnotations(annotations.get(error), annotation))
  return error
}

export function mergeAnnotations(inner: Annotation = {}, outer: Annotation = {}): Annotation {
  return { level: outer.level ?? inner.level, data: { ...inner.data, ...outer.data } }
}
