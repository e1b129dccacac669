import { attempt, type Stop } from './guard.ts'

export interface Emitter<Events> {
  /** Listens until the client is closed, or until the function that it returns is called. */
  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): Stop
  emit<Name extends keyof Events>(name: Name, value: Events[Name]): void
}

export function createEmitter<Events>(): Emitter<Events> {
  const listeners: { [Name in keyof Events]?: Set<(value: Events[Name]) => void> } = {}
  return {
    on(name, listener) {
      const named = (listeners[name] ??= new Set())
      named.add(listener)
      return () => named.delete(listener)
    },
    emit: (name, value) => listeners[name]?.forEach((listener) => attempt(() => listener(value))),
  }
}
