import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

export default function setup() {
  const scratch = mkdtempSync(join(tmpdir(), 'witness-tests-'))
  // PostgreSQL and nginx drop root, and must still reach their folders.
  chmodSync(scratch, 0o755)
  process.env.TEST_SCRATCH = scratch
  return () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
}
