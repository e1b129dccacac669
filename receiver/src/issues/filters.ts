import { MAX_ISSUES_PER_REQUEST } from '@vue-witness/protocol'
import { sql, type Expression, type SqlBool } from 'kysely'
import { z } from 'zod'
import { isReadable, type Caller } from '../platform/http/caller.ts'
import { contains } from '../platform/storage/contains.ts'
import type { Dialect, Store } from '../platform/storage/store.ts'
import { cleanName } from '../text/clean.ts'
import { LEVELS } from './issue.ts'
import { variantsTagged } from './tags/read.ts'
import { matchingKeys } from './users/find.ts'

const MAX_SEARCH_LENGTH = 1000
const MAX_SEARCH_WORDS = 20
const MAX_TAGS = 5
const MAX_TAG_LENGTH = 2000

const name = z.string().transform(cleanName).optional()
const phrase = z.string().trim().max(MAX_SEARCH_LENGTH).optional()
const tag = z.string().max(MAX_TAG_LENGTH).includes(':', { error: 'expected key:value, such as plan:pro' })

export const filtersSchema = z.object({
  environment: name,
  level: z.enum(LEVELS).optional(),
  release: name.describe('Issues with a report from this release'),
  firstRelease: name.describe('Issues that this release introduced'),
  user: phrase.describe("Issues that a user met: the user's id or email, or whole words of the name"),
  tag: z
    .preprocess((tags) => [tags].flat(), z.array(tag).max(MAX_TAGS))
    .optional()
    .describe('Issues with a report that has this tag, as `key:value`. Repeat it to ask for several'),
  assignee: phrase.describe('A mail address, `me` or `none`'),
  search: phrase.describe(
    "Words that must all be in the finding, title, file or function; an id, as `#12`; or a kept report's id",
  ),
  ids: z
    .string()
    .regex(/^\d{1,15}(,\d{1,15})*$/, { error: 'expected issue ids with commas between them' })
    .transform((ids) => ids.split(',').map(Number))
    .pipe(z.array(z.number()).max(MAX_ISSUES_PER_REQUEST))
    .optional(),
})

export type Filters = z.output<typeof filtersSchema>

export function matchingIssues(store: Store, caller: Caller, project: string | undefined, filters: Filters) {
  const { scan: db, dialect } = store
  const { environment, level, release, firstRelease, user, tag: tags = [], assignee, search, ids } = filters
  const variants = db.selectFrom('variants').select('issue_id')
  let issues = db.selectFrom('issues').where(isReadable(caller))
  if (project) issues = issues.where('project', '=', project)
  if (environment) issues = issues.where('environment', '=', environment)
  if (level) issues = issues.where('level', '=', level)
  if (firstRelease) issues = issues.where('first_release', '=', firstRelease)
  if (ids) issues = issues.where('id', 'in', ids)
  if (release) issues = issues.where('id', 'in', variants.where('release', '=', release))
  if (user) {
    // `cross join` keeps SQLite from starting at the variants.
    issues = issues.where(sql<boolean>`(project, id) in (
      select matched.project, issue_id from (${matchingKeys(store, user, project)}) as matched
      cross join variant_users cross join variants
      where variant_users.user_key = matched.user_key and variants.id = variant_id)`)
  }
  for (const tag of tags)
    issues = issues.where('id', 'in', variants.where('variants.id', 'in', variantsTagged(db, tag)))
  if (assignee === 'none') issues = issues.where('assignee', 'is', null)
  else if (assignee)
    issues = issues.where('assignee', '=', assignee === 'me' ? (caller.member?.email ?? '') : assignee.toLowerCase())
  if (search) issues = issues.where(matchesSearch(dialect, search))
  return issues
}

function matchesSearch(dialect: Dialect, search: string): Expression<SqlBool> {
  const text = sql`coalesce(finding, '') || ' ' || title || ' ' || coalesce(file || coalesce(':' || line, ''), '') || ' ' || coalesce(function, '')`
  const words = search.split(/\s+/).slice(0, MAX_SEARCH_WORDS)
  const wordsAreIn = (text: Expression<unknown>) =>
    sql.join(
      words.map((word) => contains(dialect, text, word)),
      sql` and `,
    )
  const details = dialect === 'postgres' ? sql`details::json` : sql`details`
  const mergedText = sql.join(
    ['finding', 'title', 'file'].map((name) => sql`coalesce(${details} ->> ${sql.lit(name)}, '')`),
    sql` || ' ' || `,
  )
  // An issue is also found by what those were called that were merged into it.
  const hasAll = sql`${wordsAreIn(text)} or id in (select issue_id from history where type = 'merged' and ${wordsAreIn(mergedText)})`
  const id = /^#(\d{1,15})$/.exec(search)?.[1]
  if (id)
    return sql`(id in (${Number(id)}, (select issue_id from merged_issues where id = ${Number(id)})) or ${hasAll})`
  if (!z.guid().safeParse(search).success) return sql`(${hasAll})`
  const ofReport = (table: string) => sql`id = (
    select issue_id from ${sql.table(table)} as kept join variants on variants.id = variant_id
    where kept.project = issues.project and uuid = ${search.toLowerCase()} limit 1)`
  return sql`(${ofReport('reports')} or ${ofReport('latest_reports')} or ${hasAll})`
}
