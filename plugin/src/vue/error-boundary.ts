import { print } from '../core/print.ts'
import type { Witness } from '../witness.ts'
import { useWitness } from './use-witness.ts'

export interface FallbackProps {
  error: unknown
  /** Renders the children afresh, and emits `retry`. */
  retry(): void
}

interface Slots {
  default?(): unknown[] | undefined
  fallback?(props: FallbackProps): unknown[] | undefined
}

interface Boundary extends FallbackProps {
  /** A list, since even `undefined` can be thrown. */
  caught: unknown[]
  /** Set by `render`, so it tells what is on the page, which follows `caught` a tick later. */
  showsFallback?: boolean
  $slots: Slots
  /** Vue 2 only. */
  $scopedSlots?: Slots
  $witness?: Witness
  $emit(event: string, ...values: unknown[]): void
}

/** How a template's type check sees the component. */
type ErrorBoundaryComponent = new () => {
  $props: { error?: unknown; onCaught?: (error: unknown) => void; onRetry?: () => void }
  $slots: Slots
}

/**
 * Reports an error of its children, and shows the `fallback` slot in their place. An expected error that is
 * given as the `error` prop shows the same slot, and is not reported. For Vue 2.6 and later, and Vue 3.
 *
 * @example
 * <ErrorBoundary>
 *   <Cart />
 *   <template #fallback="{ error, retry }"><button @click="retry">Try again</button></template>
 * </ErrorBoundary>
 */
export const ErrorBoundary = {
  name: 'ErrorBoundary',
  props: ['error'],
  emits: ['caught', 'retry'],
  data: () => ({ caught: [] }),
  methods: {
    retry(this: Boundary) {
      this.caught = []
      this.$emit('retry')
    },
  },
  errorCaptured(this: Boundary, error: unknown, instance: unknown, info: string) {
    const details = { capture: 'boundary', instance, info }
    ;(this.$witness ?? useWitness()).captureError(error, details)
    // A fallback that fails too is left to the next boundary up.
    if (this.showsFallback) return
    // Vue 2 would make the error reactive, were the list not frozen.
    if (this.caught.length === 0) this.caught = Object.freeze([error]) as unknown[]
    this.$emit('caught', error)
    print('error', error)
    return false
  },
  render(this: Boundary, h: (tag: string, children: unknown[]) => unknown) {
    const isVue2 = '$scopedSlots' in this
    const slots = isVue2 ? this.$scopedSlots! : this.$slots
    const errors = this.error ? [this.error] : this.caught
    this.showsFallback = errors.length > 0
    const nodes =
      (errors.length > 0 ? slots.fallback?.({ error: errors[0], retry: this.retry }) : slots.default?.()) ?? []
    // One node stays the root, and takes the boundary's attributes. Vue 2 can't render more without an element.
    if (nodes.length <= 1) return nodes[0] ?? null
    return isVue2 ? h('div', nodes) : nodes
  },
} as unknown as ErrorBoundaryComponent
