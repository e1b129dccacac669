import { attempt } from './guard.ts'

export type ConsoleMethod = 'debug' | 'log' | 'info' | 'warn' | 'error'

/** While this holds, a console line is ours and not the app's. */
export let isMuted = false

export function muted<Result>(action: () => Result): Result | undefined {
  const wasMuted = isMuted
  isMuted = true
  const result = attempt(action)
  isMuted = wasMuted
  return result
}

/** Writes to the console without being taken for the app. */
export function print(method: ConsoleMethod, ...values: unknown[]): void {
  muted(() => console[method](...values))
}
