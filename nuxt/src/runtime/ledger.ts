import type { Thrown } from './types.ts'

/** A request that streams for hours may fail without end. */
const MAX_ENTRIES = 100
export const MAX_CAUSES = 10
/** The message and the place. Callers differ between two runs of the same code, as when it is first loaded. */
const STACK_TOP = /^[^]*?\n +at .*/

export interface Entry {
  /** None if the app's own options have dropped the report. */
  id: string | undefined
}

/**
 * The faults of one visitor's request, and of the requests that the server makes to itself for it. One fault passes
 * several hooks in several wrappers, and is thrown anew by a retry, or as the error page is rendered.
 */
export interface Ledger {
  /** The entry of this error, of one of its causes, or of the request whose failure it is. */
  find(thrown: unknown): Entry | undefined
  /** `url` is that of the request that the error has failed. */
  add(thrown: unknown, entry: Entry, url?: string): void
  isEmpty(): boolean
}

export function createLedger(): Ledger {
  const faults = new Map<unknown, Entry>()
  const failedUrls = new Map<unknown, Entry>()

  function find(thrown: unknown, depth = 0): Entry | undefined {
    const { cause, message, request }: Thrown = Object(thrown)
    // A thrown string becomes its wrapper's message.
    const entry = faults.get(keyOf(thrown)) ?? faults.get(message) ?? failedUrls.get(request)
    return entry ?? (cause && depth < MAX_CAUSES ? find(cause, depth + 1) : undefined)
  }

  return {
    find,
    add(thrown, entry, url) {
      if (faults.size + failedUrls.size >= MAX_ENTRIES) return
      if (thrown != null) faults.set(keyOf(thrown), entry)
      if (url) failedUrls.set(url, entry)
    },
    isEmpty: () => faults.size === 0,
  }
}

function keyOf(thrown: unknown): unknown {
  const { stack }: Thrown = Object(thrown)
  return typeof stack === 'string' ? (STACK_TOP.exec(stack)?.[0] ?? stack) : thrown
}
