import { SLICE_MS } from './pace.ts'

/** Runs synchronous work: at once, unless this turn of the event loop has used up its slice. */
export type InSlice = <T>(party: string, work: () => T) => Promise<T>

/**
 * Shares out time among work whose cost is known only once it is done. Parties that must wait take turns, a slice each.
 * `rest` is awaited after each slice that was used up, and is told how long that was.
 */
export function createSlices(rest: (workedMs: number) => Promise<unknown>): InSlice {
  const lines = new Map<string, (() => void)[]>()
  let spent: number | undefined

  function timed<T>(work: () => T): T {
    if (spent === undefined) setImmediate(endSlice)
    const start = performance.now()
    try {
      return work()
    } finally {
      spent = (spent ?? 0) + performance.now() - start
    }
  }

  const isUsedUp = (): boolean => spent !== undefined && spent >= SLICE_MS

  async function endSlice(): Promise<void> {
    if (isUsedUp()) await rest(spent!)
    spent = undefined
    for (const [party, line] of lines) {
      while (line.length > 0 && !isUsedUp()) line.shift()!()
      lines.delete(party)
      if (line.length > 0) lines.set(party, line)
      if (isUsedUp()) return
    }
  }

  return (party, work) =>
    new Promise((resolve, reject) => {
      function start(): void {
        try {
          resolve(timed(work))
        } catch (error) {
          reject(error)
        }
      }
      if (!isUsedUp()) return start()
      if (!lines.has(party)) lines.set(party, [])
      lines.get(party)!.push(start)
    })
}
