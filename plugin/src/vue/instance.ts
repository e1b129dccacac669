import { isObject } from '../core/snapshot.ts'
import type { Instance, Internal } from './types.ts'

/** A Vapor component has no public instance, so this stands in for one. A functional component gets none. */
export function publicOf($: Internal): Instance | false {
  return $.proxy || (isObject($.type) && ({ $, $options: $.type, $props: $.props, $slots: {} } as Instance))
}

/** Vue 3's `$parent` ends at a Vapor component. */
export function parentOf({ $, $parent }: Instance): Instance | null | undefined {
  const above = ({ parent }: Internal): Instance | null => parent && (publicOf(parent) || above(parent))
  return $ ? above($) : $parent
}

/** Copies of Vue 3 on one page tell each other, through this list, whose `setup` or hook is running. */
export function instanceSetters<Running>(): ((instance: Running | null) => void)[] {
  return ((globalThis as { __VUE_INSTANCE_SETTERS__?: [] }).__VUE_INSTANCE_SETTERS__ ??= [])
}
