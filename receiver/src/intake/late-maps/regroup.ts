import { sql } from 'kysely'
import type { Grouping } from '../../analysis/grouping/group.ts'
import { absorb, claimFaults, isMerged } from '../../issues/absorb.ts'
import type { IssueListener } from '../../issues/events.ts'
import { describeIssue, describeSite, findByFingerprint } from '../../issues/identity.ts'
import { lastDecision, shownVariants } from '../../issues/shown.ts'
import { NOT_IGNORED, UNRESOLVED } from '../../issues/status.ts'
import { hasManyVariants, moveVariants, oldestVariants } from '../../issues/variants.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'
import { levelAfterGrouping } from '../analyse/analysis.ts'
import { readIssue, recalculate } from './recalculate.ts'

/** A report that a late map has given other frames. */
export interface Repaired {
  reportId: string
  variantId: number
  grouping: Grouping
}

interface Move {
  variant: VariantRow
  grouping: Grouping
  from: IssueRow
  /** The issue that has the variant's new fingerprint already. */
  existing: IssueRow | undefined
}

interface Moved {
  into: number
  /** The issue that holds the other variants, if the old issue was split. */
  rest?: number | undefined
}

/**
 * Moves a variant to the issue of its new fingerprint. Alerts and members' decisions are recorded on variants, so they
 * move with it.
 */
export async function regroup(
  tx: Db,
  announce: Announce,
  { reportId, variantId, grouping }: Repaired,
  listener: IssueListener,
): Promise<void> {
  const variant = await tx.selectFrom('variants').selectAll().where('id', '=', variantId).executeTakeFirst()
  if (!variant) return
  const from = await readIssue(tx, variant.issue_id)
  const existing = await findByFingerprint(tx, from, grouping.fingerprint)

  const judged = { noise: grouping.noise, level: levelAfterGrouping(variant.level, grouping) }
  await tx.updateTable('variants').set(judged).where('id', '=', variantId).execute()
  const move = { variant, grouping, from, existing }
  const status = await chooseStatus(tx, move)
  const { into, rest } = await place(tx, move, listener)
  const site = describeSite(grouping, await readIssue(tx, into))
  await updateIssue(tx, into, { ...status, ...site })

  if (rest) await recalculate(tx, rest)
  const { issue, hasReturned } = await recalculate(tx, into)
  await listener.onIssueRegrouped(tx, { issue, hasReturned, repaired: { reportId, variant, rest } }, announce)
  announce({ type: 'issues', ids: [...new Set([from.id, into, existing?.id ?? into, rest ?? into])] })
}

/** The status that a member set for this fault most recently. A fault that no one has decided on is open. */
async function chooseStatus(tx: Db, { variant, from, existing }: Move): Promise<Partial<IssueRow>> {
  const decidedAt = variant.is_merged ? await lastDecision(tx, from.id) : variant.decided_at
  const isNewest = decidedAt !== null && decidedAt >= ((existing && (await lastDecision(tx, existing.id))) ?? 0)
  const chosen = isNewest ? from : existing
  if (!chosen) return { status: 'open', returned_at: null, ...UNRESOLVED, ...NOT_IGNORED }
  const { status, returned_at, resolved_at, fixed_in, fixed_in_next, ignored_until, ignored_for } = chosen
  return { status, returned_at, resolved_at, fixed_in, fixed_in_next, ignored_until, ignored_for }
}

async function place(tx: Db, move: Move, listener: IssueListener): Promise<Moved> {
  const { variant, grouping, from, existing } = move
  if (existing?.id === from.id) return { into: from.id }
  if (variant.is_merged) {
    // A fault that a member has merged stays, and brings in any issue that it had elsewhere.
    if (existing) await absorb(tx, from, existing, listener)
    await claimFaults(tx, from, [grouping.fingerprint])
    return { into: from.id }
  }

  const isAlone = (await oldestVariants(tx, from.id, 2).execute()).length === 1
  if (isAlone || (await standsForIssue(tx, move))) {
    const rest = isAlone ? undefined : await moveOthersOut(tx, move)
    return { into: await moveWhole(tx, move, listener), rest }
  }
  const into = existing?.id ?? (await copyIssue(tx, { ...from, ...describeIssue(grouping) }))
  await moveVariants(tx, { from: from.id, into }, sql`id = ${variant.id}`)
  return { into, rest: from.id }
}

/** The fault that the team has seen keeps the issue's id, which is in its mail's link, and its notes and assignee. */
async function standsForIssue(tx: Db, { variant, from }: Move): Promise<boolean> {
  if ((await hasManyVariants(tx, from.id)) || (await isMerged(tx, from.id))) return false
  return variant.id === Math.min(...(await shownVariants(tx, [from.id]).execute()).map(({ id }) => id))
}

/** The other variants wait for their maps in a copy of the issue, which takes over its fingerprint. */
async function moveOthersOut(tx: Db, { variant, from }: Move): Promise<number> {
  await updateIssue(tx, from.id, { fingerprint: `${from.fingerprint} ${from.id}` })
  const rest = await copyIssue(tx, from)
  await moveVariants(tx, { from: from.id, into: rest }, sql`id <> ${variant.id}`)
  return rest
}

/** Gives an issue its new fingerprint, and joins it with any that has that already. */
async function moveWhole(tx: Db, { grouping, from, existing }: Move, listener: IssueListener): Promise<number> {
  // The older id survives, since its link has been around for longer, unless the other is large or a member's merge.
  if (
    existing &&
    (existing.id < from.id || (await hasManyVariants(tx, existing.id)) || (await isMerged(tx, existing.id)))
  ) {
    await absorb(tx, existing, from, listener)
    return existing.id
  }
  if (existing) await absorb(tx, from, existing, listener)
  await updateIssue(tx, from.id, describeIssue(grouping))
  return from.id
}

/** Gives the id of the copy, which has no variants yet. */
async function copyIssue(tx: Db, { id: _id, ...columns }: IssueRow): Promise<number> {
  const { id } = await tx
    .insertInto('issues')
    .values({ ...columns, count: 0, anonymous_visits: 0, stored_reports: 0, assignee: null })
    .returning('id')
    .executeTakeFirstOrThrow()
  return id
}

async function updateIssue(tx: Db, id: number, columns: Partial<IssueRow>): Promise<void> {
  await tx.updateTable('issues').set(columns).where('id', '=', id).execute()
}
