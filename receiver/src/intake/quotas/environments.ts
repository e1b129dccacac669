import { shareOf } from '../../issues/shares.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import { DAY } from '../../time/units.ts'

/** Reports that name no environment are in this one, so every project has it. */
export const DEFAULT_ENVIRONMENT = 'production'
/** In each share, so that previews take no place from `prod`. */
const OLDEST_ESTABLISHED = 10
const OLDEST_CONSIDERED = 1000
/** A preview that is long gone gives up its place among the oldest. */
const MAX_SILENCE = 30 * DAY

export interface Place {
  project: string
  environment: string
}

export async function noteEnvironments(tx: Db, places: Place[], hour: number): Promise<void> {
  const rows = new Map(
    places.map(({ project, environment }) => [
      `${project} ${environment}`,
      { project, name: environment, reported_at: hour },
    ]),
  )
  await insertRows(
    tx,
    'environments',
    [...rows.values()],
    `on conflict (project, name) do update set reported_at = excluded.reported_at
     where environments.reported_at < excluded.reported_at`,
  )
}

/** Whether a report or an upload has named this environment, and this release of it if one is given. */
export async function isKnown(tx: Db, { project, environment }: Place, name?: string): Promise<boolean> {
  const row = await tx
    .selectFrom('releases')
    .select('id')
    .where((eb) => eb.and({ project, environment, name }))
    .limit(1)
    .executeTakeFirst()
  return row !== undefined
}

/** Anyone can invent a name, and no one can so make more than a fixed number of established environments. */
export async function isEstablished(tx: Db, { project, environment }: Place, now: number): Promise<boolean> {
  if (environment === DEFAULT_ENVIRONMENT) return true
  const oldest = await tx
    .selectFrom('environments')
    .select('name')
    .where('project', '=', project)
    .where('reported_at', '>', now - MAX_SILENCE)
    .orderBy('id')
    .limit(OLDEST_CONSIDERED)
    .execute()
  const share = shareOf(environment)
  const alike = oldest.map(({ name }) => name).filter((name) => shareOf(name) === share)
  if (alike.slice(0, OLDEST_ESTABLISHED).includes(environment)) return true
  const upload = await tx
    .selectFrom('releases')
    .select('id')
    .where((eb) => eb.and({ project, environment }))
    .where('uploaded_at', 'is not', null)
    .limit(1)
    .executeTakeFirst()
  return upload !== undefined
}

export async function forgetSilentEnvironments(tx: Db, now: number): Promise<void> {
  await tx
    .deleteFrom('environments')
    .where('reported_at', '<=', now - MAX_SILENCE)
    .execute()
}
