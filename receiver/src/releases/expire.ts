import { sql } from 'kysely'
import { groupBy } from '../collections/group-by.ts'
import { isProduction } from '../platform/environments.ts'
import type { Context } from '../platform/context.ts'
import { idsOf, inSteps, sweep, sweepRows } from '../platform/storage/steps.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { DAY } from '../time/units.ts'
import { deleteArtifacts } from './artifacts.ts'
import { CONTENTS_PER_PIECE, deleteContentsIfUnused, unusedContents } from './contents.ts'
import { noteMapsChanged } from './map-generation.ts'
import { uploadedReleases, type UploadedRelease } from './map-use.ts'
import { removeFromRelease } from './remove.ts'

/** The newest uploads never expire: one may be about to go live, or be live on a server that has never failed. */
const KEPT_RELEASES = 10
/** No upload takes this long. */
const UPLOAD_TIME = DAY
const RELEASES_PER_PIECE = 100

export async function expireMaps(context: Context): Promise<void> {
  const { store, config, now } = context
  const cutoff = now() - config.retentionDays * DAY
  const older = byDeployment(await uploadedReleases(store.jobScan)).flatMap((uploads) => uploads.slice(KEPT_RELEASES))
  await deleteMaps(
    context,
    older.filter(({ isLive, uploadedAt, usedAt }) => !isLive && Math.max(uploadedAt, usedAt) < cutoff),
  )
  await expireUnnamed(context, { builtBefore: cutoff, usedBefore: cutoff, buildTime: UPLOAD_TIME })
  await forgetSilentReleases(context, cutoff)

  await sweepRows(context, 'pending_contents', ['hash', 'project', 'kind'], sql`uploaded_at < ${now() - UPLOAD_TIME}`)
  const abandoned = unusedContents(store.jobScan).where('uploaded_at', '<', now() - UPLOAD_TIME)
  await sweep(context, abandoned, CONTENTS_PER_PIECE, (tx, rows) =>
    deleteContentsIfUnused(
      tx,
      rows.map(({ hash }) => hash),
    ),
  )
}

/** Maps that were uploaded with no environment serve production too. */
export function servesProduction({ environment }: UploadedRelease): boolean {
  return environment === EVERY_ENVIRONMENT || isProduction(environment)
}

/** Groups uploads by project and production environment. Previews come and go, so a project's others are one group. */
export function byDeployment(uploads: UploadedRelease[]): UploadedRelease[][] {
  const keyOf = (upload: UploadedRelease) =>
    JSON.stringify([upload.project, servesProduction(upload) && upload.environment])
  return [...groupBy(uploads, keyOf).values()]
}

/** Deletes the releases' maps, but for any release that has had an upload, a visit or a report since it was listed. */
export function deleteMaps(context: Context, uploads: UploadedRelease[]): Promise<void> {
  return inSteps(context, uploads, async (tx, { id, project, name, environment, uploadedAt, usedAt }, announce) => {
    const usedSince = await tx
      .selectFrom('releases')
      .select('id')
      .where((eb) => eb.and({ project, name }))
      .$if(environment !== EVERY_ENVIRONMENT, (query) => query.where('environment', '=', environment))
      .where(
        sql<boolean>`(reported_at > ${usedAt} or visited_at > ${usedAt} or (id = ${id} and uploaded_at > ${uploadedAt}))`,
      )
      .executeTakeFirst()
    // Earlier transactions may already have deleted some of its files, so caches must still be emptied.
    if (usedSince) return noteMapsChanged(tx, project, announce)
    if ((await removeFromRelease(tx, id, context.now(), announce)) > 0) return 'more'
  })
}

/**
 * Uploads with no release pile up in one row. A file there is deleted if a newer build from before `builtBefore` lacks
 * it, unless it has resolved a report since `usedBefore`. Files uploaded within `buildTime` count as one build.
 */
export async function expireUnnamed(
  context: Context,
  { builtBefore, usedBefore, buildTime }: Record<'builtBefore' | 'usedBefore' | 'buildTime', number>,
): Promise<void> {
  const builds = await context.store.jobScan
    .selectFrom('releases')
    .innerJoin('artifacts', 'artifacts.release_id', 'releases.id')
    .select((eb) => ['releases.id', 'project', eb.fn.max('artifacts.uploaded_at').as('last')])
    .where('name', '=', '')
    .where('artifacts.uploaded_at', '<', builtBefore)
    .groupBy(['releases.id', 'project'])
    .execute()
  const changed = new Set<string>()
  await inSteps(context, builds, async (tx, { id, project, last }, announce) => {
    const isUnused = sql<boolean>`
      release_id = ${id} and uploaded_at < ${last - buildTime} and coalesce(used_at, 0) < ${usedBefore}`
    if ((await deleteArtifacts(tx, isUnused)) > 0) {
      changed.add(project)
      return 'more'
    }
    if (changed.delete(project)) await noteMapsChanged(tx, project, announce)
  })
}

/** Any page can name a release, so the rows that only visits and reports made must not stay for good. */
function forgetSilentReleases(context: Context, cutoff: number): Promise<void> {
  const scan = context.store.jobScan
  const isSilent = sql<boolean>`
    uploaded_at is null and coalesce(reported_at, removed_at, created_at) < ${cutoff} and coalesce(visited_at, 0) < ${cutoff}`
  const fixes = scan
    .selectFrom('issues')
    .select('fixed_in')
    .distinct()
    .where('status', '=', 'resolved')
    .where('fixed_in', 'is not', null)
  const withMaps = scan
    .selectFrom('releases')
    .select('name')
    .where('uploaded_at', 'is not', null)
    .where('removed_at', 'is', null)
  const silent = scan
    .selectFrom('releases')
    .select('id')
    .where(isSilent)
    .where('name', 'not in', fixes)
    .where('name', 'not in', withMaps.where('name', '<>', ''))
  return sweep(context, silent, RELEASES_PER_PIECE, async (tx, rows) => {
    await tx.deleteFrom('releases').where('id', 'in', idsOf(rows)).where(isSilent).execute()
  })
}
