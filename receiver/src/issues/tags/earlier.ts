import { chunks } from '../../platform/storage/chunks.ts'
import { idsOf, inSteps, type Stepping } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { REPORTS_PER_PIECE } from '../remove.ts'
import type { ReportBody } from '../reports/stored.ts'
import { countTags } from './count.ts'

const IDS_PER_SCAN = 20_000

/** Counts the tags of the reports that were kept before intake counted any, newest first. */
export async function countEarlierTags(stepping: Stepping): Promise<void> {
  const { store, stopping } = stepping
  for (let upTo = await uncountedUpTo(store.db); upTo > 0; upTo = await uncountedUpTo(store.db)) {
    const below = Math.max(0, upTo - IDS_PER_SCAN)
    const tagged = await store.jobScan
      .selectFrom('reports')
      .select('id')
      .where('id', '>', below)
      .where('id', '<=', upTo)
      .where('body', 'like', '%"tags":{"%')
      .orderBy('id', 'desc')
      .execute()
    await inSteps(stepping, chunks(idsOf(tagged), REPORTS_PER_PIECE), countReports)
    if (stopping?.aborted) return
    await store.write((tx) => markCounted(tx, below))
  }
}

async function countReports(tx: Db, ids: number[]): Promise<void> {
  const rows = await tx
    .selectFrom('reports')
    .select(['variant_id', 'body'])
    .where('id', 'in', ids)
    // Another receiver may have got here first.
    .where('id', '<=', await uncountedUpTo(tx))
    .execute()
  const reports = rows.map((row) => {
    const { tags, count }: ReportBody = JSON.parse(row.body)
    return { variantId: row.variant_id, tags, count }
  })
  await countTags(tx, reports)
  await markCounted(tx, ids.at(-1)! - 1)
}

export async function uncountedUpTo(db: Db): Promise<number> {
  return (await db.selectFrom('uncounted_tags').select('up_to').executeTakeFirst())?.up_to ?? 0
}

async function markCounted(tx: Db, above: number): Promise<void> {
  if (above === 0) await tx.deleteFrom('uncounted_tags').execute()
  else await tx.updateTable('uncounted_tags').set({ up_to: above }).where('up_to', '>', above).execute()
}
