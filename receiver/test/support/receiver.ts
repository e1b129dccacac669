import { onTestFinished } from 'vitest'
import { ADMIN_TOKEN, apiOf, UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { createDatabase, query } from '../../../e2e/support/postgres.ts'
import { scratchFolder } from '../../../e2e/support/scratch.ts'
import { checkConfig } from '../../src/platform/config/check.ts'
import type { WitnessConfig } from '../../src/platform/config/schema.ts'
import { runReceiver } from '../../src/receiver.ts'

/** A fresh database: PostgreSQL where `TEST_POSTGRES_URL` names a server, otherwise SQLite. */
export async function freshStorage() {
  const server = process.env.TEST_POSTGRES_URL
  return { dataDir: scratchFolder(), databaseUrl: server ? await testDatabase(server) : undefined }
}

/** Dropped when the test ends, since each takes 10 MB. Nothing waits for that, as it waits for connections to close. */
async function testDatabase(server: string): Promise<string> {
  const url = await createDatabase(server)
  onTestFinished(() => void query(server, `drop database ${new URL(url).pathname.slice(1)}`).catch(() => undefined))
  return url
}

/** A receiver in this process, stopped when the test ends. Pass an earlier one's `storage` to open the same data. */
export async function testReceiver(config: WitnessConfig = {}, now: () => number = Date.now) {
  const storage = config.dataDir ? { dataDir: config.dataDir, databaseUrl: config.databaseUrl } : await freshStorage()
  const defaults = { port: 0, rateLimit: 0, logLevel: 'error', adminToken: ADMIN_TOKEN, uploadToken: UPLOAD_TOKEN }
  const receiver = await runReceiver(checkConfig({ ...defaults, ...storage, ...config }), now)
  onTestFinished(receiver.close)
  return { ...receiver, ...apiOf(receiver.url), storage, store: receiver.context.store }
}
