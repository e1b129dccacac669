import { sql } from 'kysely'
import type { Context } from '../../platform/context.ts'
import { containsAny } from '../../platform/storage/contains.ts'
import { inSteps, sweepRows } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { ReportBody } from '../reports/stored.ts'
import { uncountTags } from '../tags/count.ts'
import { uncountedUpTo } from '../tags/earlier.ts'
import { hiding, spellingsOf } from './hide.ts'
import type { Person } from './person.ts'
import type { IssuesMet } from './quotes.ts'

/** A query can list only so many. */
const MAX_PATHS = 200
const NAMES_A_USER = /user|customer|account|member|visitor|^u?id$/i

interface Counted {
  variant_id: number
  issue_id: number
  name: string
  value: string
  user_key: string | null
}

/** Drops the tags and pages that only the person has sent, or that name them, from what is counted by those. */
export async function eraseFromSplits(context: Context, person: Person, met: IssuesMet): Promise<void> {
  const { project, keys, names, uniqueNames, hideMentions } = person
  const { scan, dialect } = context.store
  const hideNames = hiding(names)
  const isNamed = ({ name, value }: Counted): boolean =>
    hideNames(value) !== value || (keys.includes(value.toLowerCase()) && NAMES_A_USER.test(name))
  const isTheirs = (row: Counted): boolean =>
    keys.includes(row.user_key ?? '') ||
    [row.name, row.value].some((text) => hideMentions(text) !== text) ||
    (met.has(row.issue_id) && isNamed(row))

  const pages: string[] = []
  for (const [table, column] of [
    ['variant_tags', 'key'],
    ['variant_facets', 'facet'],
  ] as const) {
    const { rows } = await sql<Counted>`
      select variant_id, issue_id, ${sql.ref(`counts.${column}`)} as name, value, user_key
      from ${sql.table(table)} as counts cross join variants cross join issues
      where variants.id = variant_id and issues.id = issue_id and project = ${project} and (
        user_key in (${sql.join(keys)}) or lower(value) in (${sql.join(keys)})
        or ${containsAny(dialect, 'value', spellingsOf(names))}
        or ${containsAny(dialect, `counts.${column}`, uniqueNames)})`.execute(scan)
    const theirs = rows.filter(isTheirs)
    if (column === 'facet') pages.push(...theirs.filter(isNamed).map(({ value }) => value))
    await inSteps(context, theirs, async (tx, { variant_id, name, value }) => {
      await sql`delete from ${sql.table(table)}
        where variant_id = ${variant_id} and ${sql.ref(column)} = ${name} and value = ${value}`.execute(tx)
      if (column === 'key') await deleteEmptyKeys(tx, variant_id)
    })
  }
  await eraseFromPaths(context, person, met, pages)
}

/** Visits, timings and missing maps have no user, but with no router their paths can name one. */
async function eraseFromPaths(context: Context, person: Person, met: IssuesMet, pages: string[]): Promise<void> {
  const { project, names, uniqueNames } = person
  const { dialect } = context.store
  // One word, such as `Admin`, may be a part of the app.
  const terms = spellingsOf([...uniqueNames, ...names.filter((name) => name.includes(' '))])
  const namesThem = (column: string) =>
    sql`(${containsAny(dialect, column, terms)} or ${sql.ref(column)} in (${sql.join([...new Set([null, ...pages])].slice(0, MAX_PATHS))}))`
  const inProject = sql`project = ${project}`
  const ofProject = sql`release_id in (select id from releases where ${inProject})`
  await sweepRows(context, 'release_routes', ['release_id', 'route'], namesThem('route'), ofProject)
  await sweepRows(
    context,
    'performance_series',
    ['key'],
    sql`${inProject} and (${namesThem('route')} or ${namesThem('name')})`,
  )
  await sweepRows(
    context,
    'performance_labels',
    ['project', 'kind', 'value'],
    sql`${inProject} and ${namesThem('value')}`,
  )

  const quoted = [...met.values()].flatMap(({ quotes }) => quotes.filter((quote) => quote.startsWith('/')))
  const isTheirScript = containsAny(dialect, 'script', [...terms, ...new Set(quoted)].slice(0, MAX_PATHS))
  await sweepRows(
    context,
    'missing_maps',
    ['project', 'environment', 'release', 'script'],
    sql`${inProject} and ${isTheirScript}`,
  )
}

/** Takes a kept report out of the counts that it shares with others. `place` is as in `keptReports`. */
export async function uncountReport(tx: Db, variantId: number, place: number, body: ReportBody): Promise<void> {
  const { tags, page, count } = body
  if (place < 0 || place > (await uncountedUpTo(tx))) await uncountTags(tx, [{ variantId, tags, count }])
  await deleteEmptyKeys(tx, variantId)
  const isPage = sql<boolean>`variant_id = ${variantId} and facet = 'page' and value = ${page ?? ''}`
  await tx
    .updateTable('variant_facets')
    .set({ count: sql`count - ${count}` })
    .where(isPage)
    .execute()
  await tx.deleteFrom('variant_facets').where(isPage).where('count', '<=', 0).execute()
}

async function deleteEmptyKeys(tx: Db, variantId: number): Promise<void> {
  const values = sql`(select 1 from variant_tags where variant_id = ${variantId} and key = variant_tag_keys.key limit 1)`
  await tx.deleteFrom('variant_tag_keys').where('variant_id', '=', variantId).where(values, 'is', null).execute()
}
