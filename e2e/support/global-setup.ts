import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const REMOVAL = { recursive: true, force: true, maxRetries: 3 }

function makeScratch(): string {
  const scratch = mkdtempSync(join(tmpdir(), 'witness-tests-'))
  // PostgreSQL and nginx drop root, and must still reach their folders.
  chmodSync(scratch, 0o755)
  return (process.env.TEST_SCRATCH = scratch)
}

export default function setup() {
  const scratch = makeScratch()
  // This takes many seconds, during which Vitest must hear its last worker stop.
  return () => rm(scratch, REMOVAL)
}

/** For a script that runs without Vitest. */
export function useScratchUntilExit(): void {
  const scratch = makeScratch()
  process.on('exit', () => rmSync(scratch, REMOVAL))
}
