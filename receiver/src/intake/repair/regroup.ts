import { sql } from 'kysely'
import type { Grouping } from '../../analysis/grouping/group.ts'
import { absorb } from '../../issues/absorb.ts'
import type { IssueListener } from '../../issues/events.ts'
import { describeIssue, describeSite, findByFingerprint } from '../../issues/identity.ts'
import { moreSevere } from '../../issues/issue.ts'
import { recountUsers } from '../../issues/lasting/users.ts'
import {
  hasManyVariants,
  moveVariants,
  oldestVariants,
  RELEASE_NAME,
  variantsOf,
} from '../../issues/lasting/variants.ts'
import { NOT_IGNORED, shouldHaveFix, UNRESOLVED } from '../../issues/status.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { keepMerge } from './merged.ts'

export interface Regrouped {
  /** The ids of the issues that changed. */
  changed: number[]
  /** An open issue that no one has heard of: a second fault within an issue, or one that had passed for noise. */
  news?: IssueRow | undefined
}

/** Moves a variant to the issue of its new fingerprint. After `more`, call it again. */
export async function regroup(
  tx: Db,
  variantId: number,
  grouping: Grouping,
  listener: IssueListener,
): Promise<Regrouped | 'more'> {
  const variant = await tx
    .updateTable('variants')
    .set({ noise: grouping.noise })
    .where('id', '=', variantId)
    .returningAll()
    .executeTakeFirst()
  if (!variant) return { changed: [] }
  const from = await readIssue(tx, variant.issue_id)
  const existing =
    from.fingerprint === grouping.fingerprint ? from : await findByFingerprint(tx, from, grouping.fingerprint)
  if (existing?.id === from.id) {
    await tx.updateTable('issues').set(describeSite(grouping, from)).where('id', '=', from.id).execute()
    return { changed: [from.id] }
  }

  const isAlone = (await oldestVariants(tx, from.id, 2).execute()).length === 1
  // The issue's mail told of its first fault. Another release's first is taken for the same.
  const isFirst = !(await variantsOf(tx, from.id)
    .where(RELEASE_NAME, '=', variant.release ?? '')
    .where('id', '<', variantId)
    .where('noise', 'is', null)
    .limit(1)
    .executeTakeFirst())
  const wasAnnounced = isFirst && !from.is_remainder && !from.noise
  const arriving = { ...from, noise: grouping.noise, last_seen: variant.last_seen, last_release: variant.release }

  const merge = await keepMerge(tx, variant, grouping, { from, existing, isAlone })
  if (merge === 'more') return merge
  if (merge) {
    const { kept, dropped } = merge
    const shared = dropped && (await combine(tx, kept, dropped === from ? arriving : dropped))
    if (dropped) await absorb(tx, kept, dropped, listener)
    await tx
      .updateTable('issues')
      .set({ ...shared, ...describeSite(grouping, kept) })
      .where('id', '=', kept.id)
      .execute()
    if (dropped) await recount(tx, kept.id)
    return { changed: dropped ? [kept.id, dropped.id] : [kept.id] }
  }

  let into: number
  const changed = [from.id]
  if (isAlone) {
    into = await moveWhole(tx, arriving, existing, grouping, listener)
    if (existing) changed.push(existing.id)
  } else if (wasAnnounced && !existing && !grouping.noise && !(await hasManyVariants(tx, from.id))) {
    into = await moveWhole(tx, arriving, undefined, grouping, listener)
    changed.push(await moveOthersOut(tx, variantId, from))
  } else {
    into = await splitOff(tx, variantId, arriving, existing ?? (await copyIssue(tx, arriving, describeIssue(grouping))))
    if (wasAnnounced && !grouping.noise)
      await tx.updateTable('issues').set({ is_remainder: 1 }).where('id', '=', from.id).execute()
  }
  for (const id of isAlone ? [into] : new Set([...changed, into])) await recount(tx, id)

  const issue = await readIssue(tx, into)
  const isNews = !wasAnnounced && (!existing || existing.noise !== null) && issue.status === 'open'
  return { changed: [...changed, into], news: isNews ? issue : undefined }
}

function readIssue(tx: Db, id: number): Promise<IssueRow> {
  return tx.selectFrom('issues').selectAll().where('id', '=', id).executeTakeFirstOrThrow()
}

/** Gives an issue its new fingerprint, merging it with any that has that already. */
async function moveWhole(
  tx: Db,
  from: IssueRow,
  existing: IssueRow | undefined,
  grouping: Grouping,
  listener: IssueListener,
): Promise<number> {
  // The older id survives a merge, since its link has been around for longer, unless the other has too much to move.
  const isStaying = existing && (existing.id < from.id || (await hasManyVariants(tx, existing.id)))
  const [kept, dropped] = isStaying ? [existing, from] : [from, existing]
  const shared = existing ? await combine(tx, existing, from) : { noise: from.noise }
  if (dropped) await absorb(tx, kept, dropped, listener)
  await tx
    .updateTable('issues')
    .set({ ...shared, ...describeIssue(grouping), is_remainder: 0 })
    .where('id', '=', kept.id)
    .execute()
  return kept.id
}

/** The announced fault keeps the id in its mail's link. The other variants wait for their maps in a copy. */
async function moveOthersOut(tx: Db, variantId: number, from: IssueRow): Promise<number> {
  const { id } = await copyIssue(tx, from, { is_remainder: 1 })
  await moveVariants(tx, { from: from.id, into: id }, sql`id <> ${variantId}`)
  return id
}

/** The copy has no variants yet. */
function copyIssue(tx: Db, { id: _id, ...columns }: IssueRow, changes: Partial<IssueRow>): Promise<IssueRow> {
  return tx
    .insertInto('issues')
    .values({ ...columns, count: 0, stored_reports: 0, is_remainder: 0, ...changes })
    .returningAll()
    .executeTakeFirstOrThrow()
}

async function splitOff(tx: Db, variantId: number, from: IssueRow, into: IssueRow): Promise<number> {
  await moveVariants(tx, { from: from.id, into: into.id }, sql`id = ${variantId}`)
  await tx
    .updateTable('issues')
    .set(await combine(tx, into, from))
    .where('id', '=', into.id)
    .execute()
  return into.id
}

/** The level and status of two issues as one. An open one reopens a resolved one only as its reports would have. */
async function combine(tx: Db, one: IssueRow, other: IssueRow): Promise<Partial<IssueRow>> {
  const ignored = [one, other].find((issue) => issue.status === 'ignored')
  const { ignored_until, ignored_for } = ignored ?? NOT_IGNORED
  const shared = {
    level: moreSevere(one.level, other.level),
    noise: other.noise && one.noise,
    ignored_until,
    ignored_for,
  }
  const [resolved, rest] = one.status === 'resolved' ? [one, other] : [other, one]
  if (ignored || resolved.status !== 'resolved')
    return { ...shared, status: ignored ? 'ignored' : 'open', ...UNRESOLVED }
  const isBack =
    rest.status === 'open' &&
    rest.noise === null &&
    rest.last_seen >= resolved.resolved_at! &&
    (await shouldHaveFix(tx, resolved, rest.last_release))
  const { resolved_at, fixed_in, fixed_in_next } = resolved
  return isBack
    ? { ...shared, status: 'open', ...UNRESOLVED, returned_at: rest.last_seen }
    : { ...shared, status: 'resolved', resolved_at, fixed_in, fixed_in_next }
}

/** Derives an issue's times, releases and users from its variants. */
async function recount(tx: Db, id: number): Promise<void> {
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
  await tx
    .updateTable('issues')
    .set({ ...first, ...last })
    .where('id', '=', id)
    .execute()
  await recountUsers(tx, id)
}
