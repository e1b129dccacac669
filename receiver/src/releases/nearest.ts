import { sql, type RawBuilder } from 'kysely'
import type { Scope } from '../analysis/frames/artifacts/artifact.ts'
import type { Db } from '../platform/storage/store.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'

const LATEST_UPLOADS = 10

/** Selects the ids of a project's newest uploads that meet a condition. Each one used here has an index. */
function newest(project: string, condition: RawBuilder<unknown>, count: number): RawBuilder<number> {
  return sql`select id from (
    select id from releases
    where project = ${project} and ${condition} and uploaded_at is not null and removed_at is null
    order by uploaded_at desc limit ${sql.lit(count)}
  ) as newest`
}

/** Selects the ids of a scope's own release: for its environment, and for every environment. */
export function ownReleases({ project, environment, release }: Scope): RawBuilder<number> {
  return sql`select id from releases
    where project = ${project} and environment in (${environment}, ${EVERY_ENVIRONMENT}) and name = ${release ?? ''}`
}

/** Selects the ids of the latest uploads whose maps serve a scope's environment. */
export function latestUploads({ project, environment }: Scope, count = LATEST_UPLOADS): RawBuilder<number> {
  const inEach = [environment, EVERY_ENVIRONMENT].map((place) => newest(project, sql`environment = ${place}`, count))
  return sql`${sql.join(inEach, sql` union all `)}`
}

/** The upload that a report most likely means: of its release if there is one, of its environment if there is one. */
export async function nearestUpload(db: Db, scope: Scope): Promise<number | undefined> {
  const { project, environment } = scope
  const name = scope.release ?? ''
  const { rows } = await sql<{ id: number }>`
    select id from releases
    where uploaded_at is not null and removed_at is null and id in (
      select id from releases where project = ${project} and name = ${name}
      union all ${latestUploads(scope, 1)} union all ${newest(project, sql`true`, 1)}
    )
    order by name = ${name} desc, environment in (${environment}, ${EVERY_ENVIRONMENT}) desc, uploaded_at desc
    limit 1`.execute(db)
  return rows[0]?.id
}
