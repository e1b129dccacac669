import { randomBytes } from 'node:crypto'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { MARKS } from '../../../src/intake/disk/usage.ts'
import { MINUTE } from '../../../src/time/units.ts'
import { alerting, fault } from '../../alerts/support.ts'
import { setBallast } from './ballast.ts'

export const LIMIT = 200e6

/** A report of about 50 kB that does not compress. */
export function large(name, fields = {}) {
  const step = () => ({ type: 'console', message: randomBytes(500).toString('hex') })
  return fault(name, { breadcrumbs: Array.from({ length: 50 }, step), ...fields })
}

export async function limited(config = {}) {
  const receiver = await alerting({ diskLimit: '200 MB', ...config })
  const { dataDir } = receiver.storage
  const reserved = receiver.store.dialect === 'sqlite' ? 60e6 : 0
  const room = LIMIT - reserved
  const used = async () => (await receiver.get('/api/disk')).usedBytes - reserved
  setBallast(dataDir, 0)

  return {
    ...receiver,
    room,
    used,
    /** Adds ballast until the data takes a share of the room. */
    async fillTo(share) {
      // PostgreSQL's rows are measured closely only near the limit.
      for (const step of [MARKS.tight, share]) {
        const rest = (await used()) - statSync(join(dataDir, 'mail', 'ballast')).size
        setBallast(dataDir, room * step - rest)
      }
      receiver.clock.advance(10 * MINUTE)
      await used()
    },
    trimmedTo: (mark = MARKS.roomy) => expect.poll(used, { timeout: 20_000 }).toBeLessThanOrEqual(room * mark),
    notices: async () => (await receiver.get('/api/notices')).notices.map(({ title }) => title),
    told: () => receiver.channel.alerts.flatMap(({ notice }) => notice?.title ?? []),
  }
}
