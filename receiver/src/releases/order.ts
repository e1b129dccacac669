import type { Db } from '../storage/store.ts'
import { EVERY_ENVIRONMENT } from './tables.ts'

interface Place {
  project: string
  environment: string
}

// Commit hashes have no order of their own, so releases stand in the order in which the receiver first met them.
function inOrder(db: Db, { project, environment }: Place) {
  return db
    .selectFrom('releases')
    .select((eb) => ['name', eb.fn.min('id').as('position')])
    .where('project', '=', project)
    .where('environment', 'in', [environment, EVERY_ENVIRONMENT])
    .groupBy('name')
}

export async function newestRelease(db: Db, place: Place): Promise<string | null> {
  const newest = await inOrder(db, place)
    .where('name', '<>', '')
    .orderBy('position', 'desc')
    .limit(1)
    .executeTakeFirst()
  return newest?.name ?? null
}

/** A release that the receiver has not met yet is newer than all that it has. */
export async function isOlderRelease(db: Db, place: Place, release: string, than: string): Promise<boolean> {
  const rows = await inOrder(db, place).where('name', 'in', [release, than]).execute()
  const position = (name: string): number => rows.find((row) => row.name === name)?.position ?? Infinity
  return position(release) < position(than)
}
