import { parentOf } from './instance.ts'
import type { Instance } from './types.ts'

/** The component whose template has this one's tag. Vue 3 would warn of a read of Vue 2's `$vnode`. */
function ownerOf(component: Instance): Instance | null | undefined {
  return component.$ ? (component.$.vnode?.ctx?.proxy ?? parentOf(component)) : component.$vnode?.context
}

/** Vue blames the child that ran a listener or a slot. This finds the component that wrote it. */
export function authorOf(component: Instance, info: string, stack: string): Instance {
  const owner = ownerOf(component)
  if (!owner) return component
  if (/(^|-)6$|^component event/.test(info)) return owner
  // Vapor runs a prop's expression when the child reads it, in a function of that name. A short name may be a minifier's.
  if (component.$?.rawKeys?.().some((name) => name[2] && stack.includes(`at ${name} (`))) return owner
  if (info.startsWith('v-on')) {
    // Vue 2 has one name for the handlers of DOM events and emitted ones. After an `await`, `$emit` is off the stack.
    const methods = Object.keys(owner.$options.methods ?? {}).filter((name) => !(name in component))
    return ['$emit', ...methods].some((name) => stack.includes(`.${name} `) || stack.includes(`${name}@`))
      ? owner
      : component
  }
  if (!/(^|-)1$|^render/.test(info)) return component

  // Each slot on the stack leads one owner up. Vue 2 calls each `fn`, and Vue 3 has one wrapper for all of them.
  let holder: Instance | null | undefined = component
  for (const frame of stack.split('\n')) {
    const name = /([\w$]+)(@| [[(])/.exec(frame)?.[1]
    let slot
    // A table renders its columns' slots in parts of its own, which were given none.
    while (holder && !(slot = Object.values(holder.$ ? holder.$slots : holder.$scopedSlots!)[0]))
      holder = ownerOf(holder)
    if (holder && name && name === (holder.$ ? slot!.name : 'fn')) {
      component = holder = ownerOf(holder)!
    }
  }
  return component
}
