import type { Grouping } from '../analysis/grouping/group.ts'
import type { Db } from '../platform/storage/store.ts'
import type { IssueRow } from '../platform/storage/tables/issues.ts'
import { cut, storable } from '../text/clean.ts'

const MAX_COLUMN_LENGTH = 500
const MAX_LINE = 2 ** 31 - 1

type Site = Pick<IssueRow, 'file' | 'line' | 'function' | 'finding'>

/** The issue that has the fingerprint, or that someone has merged its fault into. */
export function findByFingerprint(
  db: Db,
  { project, environment }: Pick<IssueRow, 'project' | 'environment'>,
  fingerprint: string,
): Promise<IssueRow | undefined> {
  const fault = { project, environment, fingerprint }
  const own = db
    .selectFrom('issues')
    .select('id')
    .where((eb) => eb.and(fault))
  const merged = db
    .selectFrom('merged_faults')
    .select('issue_id as id')
    .where((eb) => eb.and(fault))
  return db.selectFrom('issues').selectAll().where('id', 'in', own.unionAll(merged)).executeTakeFirst()
}

/** The columns of an issue that grouping decides. */
export function describeIssue(
  grouping: Grouping,
): Site & Pick<IssueRow, 'fingerprint' | 'grouping_version' | 'kind' | 'title'> {
  const { fingerprint, version, kind, title } = grouping
  return { fingerprint, grouping_version: version, kind, title: fit(title), ...describeSite(grouping) }
}

/** Not every engine says enough for a finding, so the one from `before` stays for as long as the place does. */
export function describeSite({ site }: Grouping, before?: Site): Site {
  const file = site?.file ? fit(site.file) : null
  const line = site?.line && site.line <= MAX_LINE ? site.line : null
  const earlier = before?.file === file && before.line === line ? before.finding : null
  return { file, line, function: site?.function ? fit(site.function) : null, finding: site?.finding ?? earlier }
}

// Names from a source map are untrusted input too.
function fit(text: string): string {
  return storable(cut(text, MAX_COLUMN_LENGTH))
}
