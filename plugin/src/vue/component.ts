import type { ComponentDetails } from '@vue-witness/protocol'
import { attempt } from '../core/guard.ts'
import { chosen, snapshot } from '../core/snapshot.ts'
import { authorOf } from './author.ts'
import { parentOf, publicOf } from './instance.ts'
import type { Instance, Internal } from './types.ts'

const MAX_ANCESTORS = 20

/** Nuxt 2 and `nextTick` call the error handler with no instance. */
export function describeComponent(instance: unknown, info?: string, thrown?: unknown): ComponentDetails | undefined {
  const details = attempt(() => {
    const blamed = ((instance as Instance).$options ? instance : publicOf(instance as Internal)) as Instance
    const component = attempt(() => authorOf(blamed, info!, `${(thrown as Error).stack}`)) ?? blamed
    const ancestors: string[] = []
    for (let parent = parentOf(component); parent && ancestors.length < MAX_ANCESTORS; parent = parentOf(parent)) {
      ancestors.push(nameOf(parent) ?? 'Anonymous')
    }
    return { name: nameOf(component), ancestors, props: propsOf(component) }
  })
  return details || info !== undefined ? { ...details, info: chosen(info) } : undefined
}

function nameOf(component: Instance): string | undefined {
  const { $options, $ } = component
  const parent = parentOf(component)
  const name = $options.name || $options.__name || $options._componentTag
  if (name) return String(name)
  // Vue 3 knows a component with no name only by the key that it is registered under.
  const registered = Object.entries({ ...$?.appContext.components, ...parent?.$options.components })
  return registered.find(([, type]) => type === $?.type)?.[0] ?? (parent ? undefined : 'Root')
}

function propsOf(component: Instance): Record<string, unknown> | undefined {
  const { $ } = component
  // What `v-model` passes down is what the user typed.
  const model = $ ? 'modelValue' : component.$vnode?.data?.model && (component.$options.model?.prop ?? 'value')
  const bound = () => $?.rawKeys?.() ?? Object.keys($?.vnode!.props ?? {})
  return snapshot(component.$props, (key) => key === model || bound().includes(`onUpdate:${key}`))
}
