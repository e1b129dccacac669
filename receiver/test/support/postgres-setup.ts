import { existsSync, mkdtempSync, statfsSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { startPostgres } from '../../../e2e/support/postgres.ts'
import { scratchFolder } from '../../../e2e/support/scratch.ts'
import { openStore } from '../../src/platform/storage/open.ts'

const MEMORY = '/dev/shm'
/** Docker gives that folder only 64 MB. */
const MIN_FREE_BYTES = 2e9
/** None of these tests crashes the server or follows its log. */
const SETTINGS = ['fsync=off', 'full_page_writes=off', 'autovacuum=off', 'wal_level=minimal', 'max_wal_senders=0']

/** Points a project's receivers at a throwaway PostgreSQL, where each new database has the current schema. */
export default async function setup(project: TestProject) {
  const data = hasRoomInMemory() ? mkdtempSync(join(MEMORY, 'witness-')) : scratchFolder()
  const server = await startPostgres({ data, flags: SETTINGS.map((setting) => `-c ${setting}`).join(' ') })
  async function stop() {
    await server.stop('immediate')
    await rm(data, { recursive: true, force: true, maxRetries: 3 })
  }

  try {
    // `create database` copies this one, which takes a fraction of the time that the migrations do.
    await (await openStore({ dataDir: '', databaseUrl: new URL('template1', server.url).href })).close()
  } catch (error) {
    await stop()
    throw error
  }
  project.config.env = { ...project.config.env, TEST_POSTGRES_URL: server.url }
  return stop
}

/** Each test makes and drops a database of some 500 files. */
function hasRoomInMemory(): boolean {
  if (!existsSync(MEMORY)) return false
  const { bavail, bsize } = statfsSync(MEMORY)
  return bavail * bsize > MIN_FREE_BYTES
}
