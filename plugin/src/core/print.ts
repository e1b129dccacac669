export type ConsoleMethod = 'debug' | 'log' | 'info' | 'warn' | 'error'

export let isPrinting = false

/** Writes to the console without being taken for the app. */
export function print(method: ConsoleMethod, ...values: unknown[]): void {
  isPrinting = true
  try {
    console[method](...values)
  } finally {
    isPrinting = false
  }
}
