import { chmodSync, mkdtempSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export default function setup() {
  const scratch = mkdtempSync(join(tmpdir(), 'witness-tests-'))
  // PostgreSQL and nginx drop root, and must still reach their folders.
  chmodSync(scratch, 0o755)
  process.env.TEST_SCRATCH = scratch
  // This takes many seconds, during which Vitest must hear its last worker stop.
  return () => rm(scratch, { recursive: true, force: true, maxRetries: 3 })
}
