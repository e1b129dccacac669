import { sql } from 'kysely'
import { groupBy } from '../../collections/group-by.ts'
import type { Context } from '../../platform/context.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { contains, containsAny } from '../../platform/storage/contains.ts'
import { inSteps, sweepRows } from '../../platform/storage/steps.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import { finishRecount, recountUsers } from '../deferred/recount-users.ts'
import type { Person } from './person.ts'

const ROWS_PER_PIECE = 200
const MAX_LABELS = 100
const NAMES_A_USER = /user|customer|account|member|visitor|^u?id$/i

function usersIn(db: Db, project: string) {
  // `cross join` keeps SQLite from starting at the project's issues.
  return db
    .selectFrom('variant_users')
    .crossJoin('variants')
    .crossJoin('issues')
    .whereRef('variants.id', '=', 'variant_id')
    .whereRef('issues.id', '=', 'issue_id')
    .where('project', '=', project)
}

/** Learns the person's other names from the counts of users, which know them also where no report was kept. */
export async function identify(
  { scan, dialect }: Store,
  project: string,
  given: string,
  person: Person,
): Promise<void> {
  const rows = await usersIn(scan, project)
    .select(['user_key', 'label'])
    .distinct()
    .where(
      given.includes('@')
        ? contains(dialect, sql`' ' || label || ' '`, ` ${given} `)
        : sql<boolean>`user_key = ${given}`,
    )
    .limit(MAX_LABELS)
    .execute()
  for (const { user_key: id, label } of rows) {
    const [, email, name] = /^ ?(\S+@\S+)? ?(.*)$/s.exec(label.slice(id.length))!
    if (person.is({ id, email })) person.learn({ id, email, name })
  }
}

export async function findIssuesMet({ scan }: Store, project: string, person: Person): Promise<void> {
  const rows = await usersIn(scan, project)
    .select('issue_id')
    .distinct()
    .where('user_key', 'in', [...person.keys])
    .execute()
  for (const { issue_id } of rows) person.issueIds.add(issue_id)
}

/** Drops the tags, pages and scripts that name the person from what is counted by them. */
export async function eraseFromSplits(context: Context, project: string, person: Person): Promise<void> {
  const { scan, dialect } = context.store
  const isTheirs = (issueId: number, key: string, value: string): boolean =>
    person.hideMentions(`${key} ${value}`) !== `${key} ${value}` ||
    (person.issueIds.has(issueId) &&
      (person.hideNames(value) !== value || (person.names.has(value) && NAMES_A_USER.test(key))))

  for (const [table, column] of [
    ['variant_tags', 'key'],
    ['variant_facets', 'facet'],
  ] as const) {
    const key = sql.ref(`counts.${column}`)
    const { rows } = await sql<{ variant_id: number; issue_id: number; name: string; value: string }>`
      select variant_id, issue_id, ${key} as name, value from ${sql.table(table)} as counts cross join variants cross join issues
      where variants.id = variant_id and issues.id = issue_id and project = ${project} and (
        value in (${sql.join([...person.names])}) or ${containsAny(dialect, 'value', person.nameSearchTerms)}
        or ${containsAny(dialect, `counts.${column}`, [...person.uniqueNames])})`.execute(scan)
    const theirs = rows.filter(({ issue_id, name, value }) => isTheirs(issue_id, name, value))
    await inSteps(context, theirs, async (tx, { variant_id, name, value }) => {
      await sql`delete from ${sql.table(table)} where variant_id = ${variant_id} and ${sql.ref(column)} = ${name} and value = ${value}`.execute(
        tx,
      )
    })
  }
  const hasMention = (column: string) => containsAny(dialect, column, person.searchTerms)
  const inProject = sql`(select project from variants join issues on issues.id = issue_id where variants.id = variant_id) = ${project}`
  await sweepRows(context, 'variant_tag_keys', ['variant_id', 'key'], hasMention('key'), inProject)
  const missing = sql`project = ${project} and ${hasMention('script')}`
  await sweepRows(context, 'missing_maps', ['project', 'environment', 'release', 'script'], missing)
}

function byIssue(rows: Record<'variant_id' | 'issue_id', number>[]): (typeof rows)[] {
  return [...groupBy(rows, ({ issue_id }) => issue_id).values()].flatMap((own) => chunks(own, ROWS_PER_PIECE))
}

/** Takes the person out of each issue's count of users. */
export async function eraseFromUsers(context: Context, project: string, person: Person): Promise<void> {
  const { store } = context
  const keys = [...person.keys]
  await findIssuesMet(store, project, person)

  const theirs = usersIn(store.scan, project).select(['variant_id', 'issue_id']).where('user_key', 'in', keys)
  await inSteps(context, byIssue(await theirs.execute()), async (tx, rows, announce) => {
    const variantIds = rows.map(({ variant_id }) => variant_id)
    await tx.deleteFrom('variant_users').where('variant_id', 'in', variantIds).where('user_key', 'in', keys).execute()
    // A merge or late maps may have moved them since the scan.
    const issues = await tx.selectFrom('variants').select('issue_id').distinct().where('id', 'in', variantIds).execute()
    const ids = issues.map(({ issue_id }) => issue_id)
    for (const id of ids) await recountUsers(tx, id)
    announce({ type: 'issues', ids })
  })
  for (const { issue_id } of await store.db.selectFrom('chores').select('issue_id').execute())
    if (person.issueIds.has(issue_id)) await finishRecount(store, issue_id)
}
