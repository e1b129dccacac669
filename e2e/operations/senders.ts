import { randomUUID } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'

const SENDERS = 16
const MAX_REPORTS = 200_000
const MAX_DURATION = 120_000
const RETRY_PAUSE = 25
export const FAULTS = ['alpha', 'bravo', 'charlie', 'delta', 'echo']

/** Senders that behave as the client does: each resends its report, to the next receiver, until it gets a 202. */
export function startSenders(urls: string[]) {
  const deadline = Date.now() + MAX_DURATION
  const seen = { accepted: 0, failures: 0, statuses: new Set<number>() }
  let made = 0
  let isStopping = false

  async function deliver(body: string, turn: number) {
    for (; Date.now() < deadline; turn++) {
      const response = await fetch(`${urls[turn % urls.length]}/api/projects/default/reports`, {
        method: 'POST',
        body,
      }).catch(() => undefined)
      await response?.arrayBuffer().catch(() => undefined)
      if (response) seen.statuses.add(response.status)
      if (response?.status === 202) return void seen.accepted++
      seen.failures++
      await pause(RETRY_PAUSE)
    }
    throw new Error('A report was never accepted.')
  }

  async function send() {
    while (!isStopping && made < MAX_REPORTS && Date.now() < deadline) {
      const turn = made++
      await deliver(
        JSON.stringify({ id: randomUUID(), message: FAULTS[turn % FAULTS.length], user: { id: turn % 50 } }),
        turn,
      )
    }
  }

  const running = Promise.all(Array.from({ length: SENDERS }, send))
  return {
    seen,
    /** Waits until each sender's last report is accepted, and gives the number of reports. */
    async stop() {
      isStopping = true
      await running
      return seen.accepted
    },
  }
}

export async function totalCount(receiver): Promise<number> {
  return (await receiver.issues()).reduce((sum, { count }) => sum + count, 0)
}
