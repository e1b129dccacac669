import { attempt } from './guard.ts'

/** `thrown` comes with the events that are about a fault. */
type Listener<Value> = (value: Value, thrown?: unknown) => void

export interface Emitter<Events> {
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): void
  emit<Name extends keyof Events>(name: Name, value: Events[Name], thrown?: unknown): void
}

export function createEmitter<Events>(): Emitter<Events> {
  const listeners: { [Name in keyof Events]?: Listener<Events[Name]>[] } = {}
  return {
    on: (name, listener) => (listeners[name] = [...(listeners[name] ?? []), listener]),
    emit: (name, value, thrown) => listeners[name]?.forEach((listener) => attempt(() => listener(value, thrown))),
  }
}
