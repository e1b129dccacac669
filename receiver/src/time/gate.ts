type Party = object | string

export interface Gate {
  /** Starts `work` as soon as there is room. Its weight counts until the turn of the event loop after it has settled. */
  pass<T>(party: Party, weight: number, work: () => T | Promise<T>): Promise<T>
}

interface Waiting {
  weight: number
  start(): void
}

/**
 * Bounds the work that one turn of the event loop starts, and the work that is in progress. Parties that must wait
 * take turns, so one that brings much delays the others by little.
 */
export function createGate(capacity: number): Gate {
  const lines = new Map<Party, Waiting[]>()
  let held = 0
  let finished = 0

  function sendToEnd(party: Party): void {
    const line = lines.get(party)
    if (lines.delete(party) && line!.length > 0) lines.set(party, line!)
  }

  function release(): void {
    held -= finished
    finished = 0
    // A party that is put back goes to the end, where this loop meets it again.
    for (const [party, line] of lines) {
      if (held >= capacity) return
      const { weight, start } = line.shift()!
      sendToEnd(party)
      held += weight
      start()
    }
  }

  function wait(party: Party, weight: number): Promise<void> {
    if (!lines.has(party)) lines.set(party, [])
    return new Promise((start) => lines.get(party)!.push({ weight, start }))
  }

  return {
    async pass(party, weight, work) {
      if (held < capacity) held += weight
      else await wait(party, weight)
      try {
        return await work()
      } finally {
        // Those that came while it was at work go before its next.
        sendToEnd(party)
        if (finished === 0) setImmediate(release)
        finished += weight
      }
    },
  }
}

/** A gate for each key that has work, so that none can take up more than `capacity` of what lies behind. */
export function createGates(capacity: number): (key: unknown) => Gate {
  const open = new Map<unknown, { gate: Gate; passing: number }>()
  return (key) => ({
    pass(party, weight, work) {
      const own = open.get(key) ?? { gate: createGate(capacity), passing: 0 }
      if (own.passing++ === 0) open.set(key, own)
      return own.gate.pass(party, weight, work).finally(() => --own.passing === 0 && open.delete(key))
    },
  })
}
