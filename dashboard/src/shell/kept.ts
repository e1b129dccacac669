import { ref, watch, type Ref } from 'vue'
import { withStorage } from './storage.ts'

// What a tab keeps through Back, a reload and the end of a session: drafts, and the reader's place.

const KEY = 'witness-kept'

function all(): Record<string, unknown> {
  return withStorage((storage) => JSON.parse(storage.getItem(KEY)!), 'session') ?? {}
}

export function recall<Value>(name: string, otherwise: Value): Value {
  return (all()[name] as Value | undefined) ?? otherwise
}

/** `undefined` forgets it. */
export function remember(name: string, value: unknown): void {
  withStorage((storage) => storage.setItem(KEY, JSON.stringify({ ...all(), [name]: value })), 'session')
}

export function forgetAll(): void {
  withStorage((storage) => storage.removeItem(KEY), 'session')
}

/** What one member has left is not for the next who signs in. */
export function keepFor(reader: string): void {
  if (recall('reader', reader) !== reader) forgetAll()
  remember('reader', reader)
}

/** A `ref` that starts as it was left. */
export function useKept<Value>(name: string, initial: Value): Ref<Value> {
  const kept = ref(recall(name, initial)) as Ref<Value>
  watch(kept, (value) => remember(name, value), { deep: true, flush: 'sync' })
  return kept
}
