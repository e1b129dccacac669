import { isErrorLevel } from '../../issues/issue.ts'
import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueTables } from '../../platform/storage/tables/issues.ts'
import type { Placement } from './entry.ts'

type Receipt = IssueTables['visit_receipts']

/**
 * Counts the visits that have met their first error, in their releases. Gives, by variant id, how many visits have met
 * each for the first time. A page's report that names no visit stands for one there, and fails none.
 */
export async function countFailedVisits(
  tx: Db,
  releaseIds: Map<Placement, number>,
  now: number,
): Promise<Map<number, number>> {
  const byVariant = new Map<number, number>()
  const byRelease = new Map<number, number>()
  const addOne = (counts: Map<number, number>, id: number) => counts.set(id, (counts.get(id) ?? 0) + 1)

  const arrivals: { releaseId: number; receipt: Receipt }[] = []
  for (const [{ variant, entries }, releaseId] of releaseIds) {
    for (const { report, clues } of entries) {
      if (variant.noise !== null || clues.sender === 'server') continue
      const has_failed = Number(isErrorLevel(report.head.level))
      const receipt = { visit: `${releaseId} ${clues.visit}`, variant_id: variant.id, has_failed, received_at: now }
      if (clues.visit) arrivals.push({ releaseId, receipt })
      else addOne(byVariant, variant.id)
    }
  }

  const met = new Set<string>()
  const failed = new Set<string>()
  function note({ visit, variant_id, has_failed }: Receipt): void {
    met.add(`${visit} ${variant_id}`)
    if (has_failed) failed.add(visit)
  }
  const visits = [...new Set(arrivals.map(({ receipt }) => receipt.visit))].map((visit) => [visit])
  const findEarlier = (values: string) => `select * from visit_receipts where visit in (${values})`
  for (const receipt of await withValues<Receipt>(tx, visits, findEarlier)) note(receipt)

  const added: Receipt[] = []
  for (const { releaseId, receipt } of arrivals) {
    const isNew = !met.has(`${receipt.visit} ${receipt.variant_id}`)
    const isFirstError = receipt.has_failed === 1 && !failed.has(receipt.visit)
    if (isNew) addOne(byVariant, receipt.variant_id)
    if (isFirstError) addOne(byRelease, releaseId)
    if (isNew || isFirstError) added.push(receipt)
    note(receipt)
  }
  await insertRows(tx, 'visit_receipts', added)
  await withValues(
    tx,
    [...byRelease],
    (values) =>
      `update releases set failed_visits = failed_visits + column2 from (${values}) as added where id = column1`,
  )
  return byVariant
}
