import { UserError } from '../user-error.ts'
import { createIssues } from './migrations/001-issues.ts'
import { createReleases } from './migrations/002-releases.ts'
import { createAlerts } from './migrations/003-alerts.ts'
import { createSessions } from './migrations/004-sessions.ts'
import { createPerformance } from './migrations/005-performance.ts'
import { addGroupingVersion2 } from './migrations/006-grouping.ts'
import { addLimits } from './migrations/007-limits.ts'
import { addMembers } from './migrations/008-members.ts'
import { addFindings } from './migrations/009-findings.ts'
import { addChangesAndSides } from './migrations/010-changes-and-sides.ts'
import { addTriage } from './migrations/011-triage.ts'
import { addDebugIds } from './migrations/012-debug-ids.ts'
import { addLastingIssues } from './migrations/013-lasting-issues.ts'
import { addProjectBoundaries } from './migrations/014-project-boundaries.ts'
import { addToldVariants } from './migrations/015-told-variants.ts'
import { addGroupingVersion3 } from './migrations/016-grouping.ts'
import { addNotices } from './migrations/017-notices.ts'
import { dropExtensionKind } from './migrations/018-extension-kind.ts'
import { addMapUseAndClock } from './migrations/019-map-use-and-clock.ts'
import { dropFiller } from './migrations/020-drop-filler.ts'
import { addLiveReleases } from './migrations/021-live-releases.ts'
import { addUsers } from './migrations/022-users.ts'
import { addAlertReasons } from './migrations/023-alert-reasons.ts'
import { addRecordings } from './migrations/024-recordings.ts'
import { isOutage } from './outage.ts'
import { schemaOf, type Migration } from './schema.ts'
import type { Db, Dialect, Store } from './store.ts'

/** A released migration never changes. A change to the schema is a new one at the end. */
const MIGRATIONS: Migration[] = [
  createIssues,
  createReleases,
  createAlerts,
  createSessions,
  createPerformance,
  addGroupingVersion2,
  addLimits,
  addMembers,
  addFindings,
  addChangesAndSides,
  addTriage,
  addDebugIds,
  addLastingIssues,
  addProjectBoundaries,
  addToldVariants,
  addGroupingVersion3,
  addNotices,
  dropExtensionKind,
  addMapUseAndClock,
  dropFiller,
  addLiveReleases,
  addUsers,
  addAlertReasons,
  addRecordings,
]

/** For a command that only reads. An upgrade could pull the schema from under a receiver that is running. */
export async function requireCurrentSchema({ db }: Store): Promise<void> {
  const applied = await db
    .selectFrom('migrations')
    .select('version')
    .execute()
    .catch((error: unknown) => {
      if (isOutage(error)) throw error
      throw new UserError("The database has no receiver's data. Check --data-dir and WITNESS_DATABASE_URL.", {
        cause: error,
      })
    })
  if (applied.length !== MIGRATIONS.length) {
    throw new UserError(
      `The database has schema ${applied.length}, and this version of Vue Witness has ${MIGRATIONS.length}. Use the version that the receiver runs, or start the receiver with this one first.`,
    )
  }
}

/** Applies the missing migrations in one transaction, so that a failure leaves the old schema whole. */
export function migrate(dialect: Dialect, transact: (work: (tx: Db) => Promise<void>) => Promise<void>): Promise<void> {
  return transact(async (tx) => {
    const schema = schemaOf(tx, dialect)
    await schema.run('create table if not exists migrations (version integer primary key, applied_at bigint not null)')
    const applied = (await tx.selectFrom('migrations').select('version').execute()).length
    if (applied > MIGRATIONS.length) {
      throw new UserError(
        `The database has schema ${applied}, and this version of Vue Witness knows up to ${MIGRATIONS.length}. Upgrade Vue Witness, or restore a backup made by this version.`,
      )
    }
    for (const [index, migration] of MIGRATIONS.entries()) {
      if (index < applied) continue
      await migration(schema)
      await tx
        .insertInto('migrations')
        .values({ version: index + 1, applied_at: Date.now() })
        .execute()
    }
  })
}
