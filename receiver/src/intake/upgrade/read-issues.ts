import type { NoiseKind } from '@vue-witness/protocol'
import { sql } from 'kysely'
import { group, hash } from '../../analysis/grouping/group.ts'
import { firstRulesKeys, storedIssueKeys, type AliasKeys } from '../../analysis/grouping/likeness.ts'
import { findByFingerprint } from '../../issues/identity.ts'
import type { ReportHead } from '../../issues/reports/parts.ts'
import { selectReports, type ReportBody } from '../../issues/reports/stored.ts'
import type { Context } from '../../platform/context.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import { idsOf } from '../../platform/storage/steps.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { readClues, readStoredBody } from '../clues.ts'
import { hasLostMap, type ResolveFrames, type ResolvedReport } from '../analyse/resolve-frames.ts'
import { readReport } from '../parse/read-report.ts'

const ISSUES_PER_COMMIT = 100

interface Unread {
  id: number
  issue_id: number
  is_of_first_rules: number
}

type Sample = ResolvedReport & { body: ReportBody }

export function likenessKey({ project, environment }: ReportHead, likeness: unknown[]): string {
  return hash([project, environment, likeness])
}

/**
 * Finishes a migration that changed the grouping rules, before the receiver listens. It reads a report of each stored
 * issue by the current rules, which needs the maps, and stores the keys by which new reports will find that issue.
 */
export async function readEarlierIssues({ store, log }: Context, resolveFrames: ResolveFrames): Promise<void> {
  const unread = store.db.selectFrom('unread_issues')
  const { count } = await unread.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()
  if (count > 0) log.info(`Reading ${count} issues by the new grouping rules, once`)
  const next = unread.select(['id', 'issue_id', 'is_of_first_rules']).orderBy('id').limit(ISSUES_PER_COMMIT)
  for (let some = await next.execute(); some.length > 0; some = await next.execute())
    await readIssues(store, resolveFrames, some)
}

async function readIssues(store: Store, resolveFrames: ResolveFrames, unread: Unread[]): Promise<void> {
  const issueIds = unread.map(({ issue_id }) => issue_id)
  const samples = await Promise.all(issueIds.map((id) => sampleOf(store.db, resolveFrames, id)))

  await store.write(async (tx) => {
    // Another receiver may have read an issue meanwhile, or deleted it.
    const taken = await tx.deleteFrom('unread_issues').where('id', 'in', idsOf(unread)).returning('issue_id').execute()
    const issues = await tx.selectFrom('issues').selectAll().where('id', 'in', issueIds).execute()
    for (const [index, sample] of samples.entries()) {
      const { issue_id, is_of_first_rules } = unread[index]!
      const issue = issues.find(({ id }) => id === issue_id)
      if (!sample || !issue || !taken.some((row) => row.issue_id === issue_id)) continue
      const { body, fault, rules } = sample
      // That a bot sent one report says nothing of the others.
      const { noise } = group({ ...fault, sender: fault.sender === 'bot' ? 'person' : fault.sender }, rules)
      // A fault that the earlier rules took for noise has never alerted, so it gets a new issue.
      if (issue.noise && issue.noise !== 'bot' && !noise) continue

      const { sure, guesses } = await likenessesOf(tx, issue, sample, is_of_first_rules === 1)
      const rows = [sure, guesses].flatMap((keys, is_guess) =>
        keys.map((likeness) => ({ key: likenessKey(body, likeness), issue_id, is_guess })),
      )
      await insertRows(tx, 'likenesses', rows, 'on conflict do nothing')

      if (noise && !body.fingerprint && (!issue.noise || is_of_first_rules)) await markAsNoise(tx, issue_id, noise)
    }
  })
}

async function likenessesOf(tx: Db, issue: IssueRow, sample: Sample, isOfFirstRules: boolean): Promise<AliasKeys> {
  const { body, fault, rules } = sample
  const { sure, guesses } = storedIssueKeys(fault, rules, issue.status === 'ignored')
  if (isOfFirstRules)
    guesses.push(...firstRulesKeys(fault, rules, !!body.component?.hook?.startsWith('render')).guesses)
  const owner = await findByFingerprint(tx, issue, group(fault, rules).fingerprint)
  if (!owner) return { sure, guesses }
  // The fingerprint leads to an issue already. If that is another, this one gets only the reports that are most like its own.
  return { sure: owner.id === issue.id ? [] : sure.slice(0, 1), guesses }
}

/** Real faults may have shared the issue's fingerprint. Changing its keys makes their next reports open new issues. */
async function markAsNoise(tx: Db, id: number, noise: NoiseKind): Promise<void> {
  await tx
    .updateTable('issues')
    .set({ noise, fingerprint: sql`fingerprint || ' noise'` })
    .where('id', '=', id)
    .execute()
  await tx
    .updateTable('variants')
    .set({ key: sql`key || ' noise'` })
    .where('issue_id', '=', id)
    .execute()
}

/**
 * An issue's first report gave it its title and its mail, so where several faults were merged, that one keeps the
 * issue. The newest stands in if the first one's maps are gone.
 */
async function sampleOf(db: Db, resolveFrames: ResolveFrames, issueId: number): Promise<Sample | undefined> {
  let first: Sample | undefined
  for (const order of ['asc', 'desc'] as const) {
    const id = selectReports(db).clearSelect().select('reports.id').where('issue_id', '=', issueId)
    const row = await selectReports(db)
      .where('reports.id', '=', id.orderBy('reports.id', order).limit(1))
      .executeTakeFirst()
    if (!row) return undefined
    const body = readStoredBody(row.body)
    // It is cleaned again, since more may be masked now.
    const cleaned = readReport(body, { project: body.project, time: Date.parse(body.receivedAt) })
    const { head, sent } = cleaned instanceof HttpError ? { head: body, sent: body } : cleaned
    const sample = { body, ...(await resolveFrames(head, readClues(head, sent))) }
    if (!hasLostMap(JSON.parse(row.diagnosis), sample.stored)) return sample
    first ??= sample
  }
  return first
}
