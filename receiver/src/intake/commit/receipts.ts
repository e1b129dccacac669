import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { Entry } from './entry.ts'

export interface Claims {
  unseen: Entry[]
  /** Entries whose id stands earlier in the same group, each with that earlier entry. */
  repeats: Map<Entry, Entry>
}

/** Writes a receipt for each id. An id that already has one belongs to a resend. */
export async function claimReceipts(tx: Db, entries: Entry[], now: number): Promise<Claims> {
  const firsts = new Map<string, Entry>()
  const repeats = new Map<Entry, Entry>()
  for (const entry of entries) {
    if (!entry.report.hasOwnId) continue
    const key = entry.report.head.id + entry.report.head.project
    const first = firsts.get(key)
    if (first) repeats.set(entry, first)
    else firsts.set(key, entry)
  }

  const rows = [...firsts.values()].map(({ report: { head } }) => ({
    uuid: head.id,
    project: head.project,
    received_at: now,
  }))
  const written = await insertRows<'receipts', { key: string }>(
    tx,
    'receipts',
    rows,
    'on conflict do nothing returning uuid || project as key',
  )
  const claimed = new Set(written.map(({ key }) => firsts.get(key)))
  return { unseen: entries.filter((entry) => !entry.report.hasOwnId || claimed.has(entry)), repeats }
}

/** Deletes the receipts of refused reports, so that a retry is not taken for a resend. */
export async function deleteReceipts(tx: Db, entries: Entry[]): Promise<void> {
  await withValues(
    tx,
    entries.map(({ report: { head } }) => [head.id, head.project]),
    (values) => `delete from receipts where (uuid, project) in (select * from (${values}) as refused)`,
  )
}
