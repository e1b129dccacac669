import type { ComponentDetails } from '@vue-witness/protocol'
import { attempt } from '../core/guard.ts'
import { chosen, snapshot } from '../core/snapshot.ts'
import { authorOf } from './author.ts'
import type { Instance } from './types.ts'

const MAX_ANCESTORS = 20

/** Nuxt 2 and `nextTick` call the error handler with no instance. */
export function describeComponent(instance: unknown, info?: string, thrown?: unknown): ComponentDetails | undefined {
  const details = attempt(() => {
    const component =
      attempt(() => authorOf(instance as Instance, info!, `${(thrown as Error).stack}`)) ?? (instance as Instance)
    const ancestors: string[] = []
    for (let parent = component.$parent; parent && ancestors.length < MAX_ANCESTORS; parent = parent.$parent) {
      ancestors.push(nameOf(parent) ?? 'Anonymous')
    }
    return { name: nameOf(component), ancestors, props: propsOf(component) }
  })
  return details || info !== undefined ? { ...details, info: chosen(info) } : undefined
}

function nameOf({ $options, $parent, $ }: Instance): string | undefined {
  const name = $options.name || $options.__name || $options._componentTag
  if (name) return String(name)
  // Vue 3 knows a component with no name only by the key that it is registered under.
  const registered = Object.entries({ ...$?.appContext.components, ...$parent?.$options.components })
  return registered.find(([, type]) => type === $?.type)?.[0] ?? ($parent ? undefined : 'Root')
}

function propsOf(component: Instance): Record<string, unknown> | undefined {
  const { $ } = component
  // What `v-model` passes down is what the user typed.
  const model = $ ? 'modelValue' : component.$vnode?.data?.model && (component.$options.model?.prop ?? 'value')
  return snapshot(component.$props, (key) => key === model || $?.vnode.props?.[`onUpdate:${key}`])
}
