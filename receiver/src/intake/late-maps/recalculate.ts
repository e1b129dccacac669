import { recountUsers } from '../../issues/deferred/recount-users.ts'
import { shouldHaveFix } from '../../issues/fix/resolution.ts'
import { moreSevere } from '../../issues/issue.ts'
import { lastDecision } from '../../issues/shown.ts'
import { addEntry } from '../../issues/triage/history.ts'
import { MANY_VARIANTS } from '../../issues/variants.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'

export function readIssue(tx: Db, id: number): Promise<IssueRow> {
  return tx.selectFrom('issues').selectAll().where('id', '=', id).executeTakeFirstOrThrow()
}

/** Makes an issue that has gained or lost variants what it would be if it had always had just these. */
export async function recalculate(tx: Db, id: number): Promise<{ issue: IssueRow; hasReturned: boolean }> {
  const before = await readIssue(tx, id)
  await recountUsers(tx, id)
  const issue = await tx
    .updateTable('issues')
    .set({ ...(await readSpan(tx, id)), ...(await readSeverity(tx, id)), ...(await reviseReturn(tx, before)) })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow()
  return { issue, hasReturned: issue.status === 'open' && before.status === 'resolved' }
}

async function readSpan(tx: Db, id: number): Promise<Partial<IssueRow>> {
  const variants = tx.selectFrom('variants').where('issue_id', '=', id).limit(1)
  const first = await variants
    .select(['first_seen', 'release as first_release'])
    .orderBy('first_seen')
    .orderBy('id')
    .executeTakeFirstOrThrow()
  const last = await variants
    .select(['last_seen', 'release as last_release'])
    .orderBy('last_seen', 'desc')
    .orderBy('id', 'desc')
    .executeTakeFirstOrThrow()
  return { ...first, ...last }
}

/** Once an issue has a variant that is not noise, noise has no say in its level. */
async function readSeverity(tx: Db, id: number): Promise<Pick<IssueRow, 'level' | 'noise'>> {
  const all = await tx.selectFrom('variants').select(['level', 'noise']).distinct().where('issue_id', '=', id).execute()
  const faults = all.filter(({ noise }) => noise === null)
  const deciding = faults.length > 0 ? faults : all
  return { level: deciding.map(({ level }) => level).reduce(moreSevere), noise: deciding[0]!.noise }
}

/** A resolved issue returns if it has gained a report that shows the fault again. Losing all of those undoes a return. */
async function reviseReturn(tx: Db, issue: IssueRow): Promise<Partial<IssueRow>> {
  const decidedAt = issue.resolved_at === null ? null : await lastDecision(tx, issue.id)
  if (decidedAt === null) return {}
  const back = await findReturn(tx, issue, decidedAt)
  if (back && issue.status === 'resolved') {
    await addEntry(tx, { now: back.last_seen }, issue.id, {
      type: 'returned',
      wasIgnored: false,
      release: back.release,
    })
    await tx.updateTable('variants').set({ is_return: 1 }).where('id', '=', back.id).execute()
    return { status: 'open', returned_at: back.last_seen }
  }
  if (!back && issue.status === 'open') {
    await tx
      .deleteFrom('history')
      .where((eb) => eb.and({ issue_id: issue.id, type: 'returned' }))
      .where('created_at', '>', decidedAt)
      .execute()
    return { status: 'resolved', returned_at: null }
  }
  return {}
}

/** The variant that was seen last, after a time, in a release that should have the issue's fix. */
async function findReturn(tx: Db, issue: IssueRow, after: number): Promise<VariantRow | undefined> {
  const seenSince = await tx
    .selectFrom('variants')
    .selectAll()
    .where('issue_id', '=', issue.id)
    .where('noise', 'is', null)
    .where('last_seen', '>=', after)
    .where((eb) => eb('decided_at', 'is', null).or('last_seen', '>', after))
    .orderBy('last_seen', 'desc')
    .limit(MANY_VARIANTS)
    .execute()
  for (const variant of seenSince) if (await shouldHaveFix(tx, issue, variant.release)) return variant
  return undefined
}
