import { sql, type Expression, type SqlBool } from 'kysely'
import { groupBy } from '../collections/group-by.ts'
import { deleteSome, idsOf, type Progress } from '../platform/storage/steps.ts'
import type { Announce, Db } from '../platform/storage/store.ts'
import { deleteLatest } from './users/latest.ts'
import { MANY_VARIANTS } from './variants.ts'

/** A report can have hundreds of kilobytes. */
export const REPORTS_PER_PIECE = 50
export const ISSUES_PER_PIECE = 25

/**
 * Deletes the candidates that still meet a condition. One issue can have a million rows, so the large tables are
 * emptied in batches, and only the small ones are left to `on delete cascade`.
 */
export async function deleteIssues(
  tx: Db,
  candidates: number[],
  condition: Expression<SqlBool>,
  announce: Announce,
): Promise<Progress> {
  const issues = await tx
    .selectFrom('issues')
    .select(['id', 'project'])
    .where('id', 'in', candidates)
    .where(condition)
    .execute()
  const ids = idsOf(issues)
  if (ids.length === 0) return
  const variants = await tx
    .selectFrom('variants')
    .select('id')
    .where('issue_id', 'in', ids)
    .orderBy('issue_id')
    .limit(MANY_VARIANTS)
    .execute()
  if (variants.length > 0 && ((await deleteVariants(tx, idsOf(variants))) || variants.length === MANY_VARIANTS))
    return 'more'
  if (await deleteSome(tx, 'history', ['id'], sql`issue_id in (${sql.join(ids)})`)) return 'more'
  await tx.deleteFrom('issues').where('id', 'in', ids).execute()
  for (const [project, own] of groupBy(issues, (issue) => issue.project))
    announce({ type: 'issues', ids: idsOf(own), project })
}

async function deleteVariants(tx: Db, ids: number[]): Promise<Progress> {
  const among = (column: string) => sql`${sql.ref(column)} in (${sql.join(ids)})`
  const ofVariants = among('variant_id')
  const link = ['server_variant_id', 'page_variant_id'] as const

  for (const [table, remove] of [
    ['reports', deleteReports],
    ['latest_reports', deleteLatest],
  ] as const) {
    const some = tx.selectFrom(table).select('id').where('variant_id', 'in', ids)
    const reports = await some.limit(REPORTS_PER_PIECE + 1).execute()
    if (reports.length <= REPORTS_PER_PIECE) continue
    await remove(tx, idsOf(reports))
    return 'more'
  }
  const progress =
    (await deleteSome(tx, 'variant_hours', ['variant_id', 'hour'], ofVariants)) ??
    (await deleteSome(tx, 'variant_facets', ['variant_id', 'facet', 'value'], ofVariants)) ??
    (await deleteSome(tx, 'variant_tags', ['variant_id', 'key', 'value'], ofVariants)) ??
    (await deleteSome(tx, 'variant_tag_keys', ['variant_id', 'key'], ofVariants)) ??
    (await deleteSome(tx, 'variant_users', ['variant_id', 'user_key'], ofVariants)) ??
    (await deleteSome(tx, 'variant_links', [...link], sql`${among(link[0])} or ${among(link[1])}`))
  if (progress) return progress
  await tx.deleteFrom('variants').where('id', 'in', ids).execute()
}

/** Takes reports out of their issues' samples. No count of occurrences changes. */
export async function deleteReports(tx: Db, ids: number[]): Promise<void> {
  const losses = await tx
    .selectFrom('reports')
    .innerJoin('variants', 'variants.id', 'reports.variant_id')
    .select((eb) => ['issue_id as id', eb.fn.countAll<number>().as('lost')])
    .where('reports.id', 'in', ids)
    .groupBy('issue_id')
    .execute()
  await tx.deleteFrom('reports').where('id', 'in', ids).execute()
  for (const [lost, issues] of groupBy(losses, (loss) => loss.lost)) {
    await tx
      .updateTable('issues')
      .set({ stored_reports: sql`stored_reports - ${lost}` })
      .where('id', 'in', idsOf(issues))
      .execute()
  }
}
