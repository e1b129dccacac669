import type { Grouping } from '../../analysis/grouping/group.ts'
import { absorbSome, claimFaults, lastMerge } from '../../issues/absorb.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'

/** The issue that stays as it is, and the one that becomes part of it, if any. */
export interface Kept {
  kept: IssueRow
  dropped: IssueRow | undefined
}

/**
 * What someone has merged, late maps don't part: the variant's new fingerprint leads to its issue too, and takes in any
 * issue that had it. Only a variant that came after the merge may still leave, and only for such an issue.
 */
export async function keepMerge(
  tx: Db,
  variant: VariantRow,
  { fingerprint }: Grouping,
  { from, existing, isAlone }: { from: IssueRow; existing: IssueRow | undefined; isAlone: boolean },
): Promise<Kept | 'more' | undefined> {
  const mergedAt = await lastMerge(tx, from.id)
  if (mergedAt === null)
    return existing && isAlone && (await lastMerge(tx, existing.id)) !== null
      ? { kept: existing, dropped: from }
      : undefined
  if (existing && variant.first_seen > mergedAt) return undefined
  if (existing && (await absorbSome(tx, from, existing))) return 'more'
  await claimFaults(tx, from, [fingerprint], mergedAt)
  return { kept: from, dropped: existing }
}
