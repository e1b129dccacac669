// The time that the Vite plugin adds to the demo's build, beyond making hidden maps. Each build is a new process, and
// each of the plugin's goes to a new receiver, so that every file is sent.
import { execFile } from 'node:child_process'
import { cpSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { UPLOAD_TOKEN } from '../e2e/support/api.ts'
import { startReceiver } from '../e2e/support/receiver.ts'
import { scratchFolder } from '../e2e/support/scratch.ts'
import { ROOT } from '../scripts/run.mjs'

const ROUNDS = 7
const MAX_ADDED_SHARE = 0.1
const MAX_ADDED_MS = 1000

const scratch = scratchFolder()
const app = join(scratch, 'demo/vue3')
cpSync(join(ROOT, 'demo'), join(scratch, 'demo'), {
  recursive: true,
  filter: (path) => !/(node_modules|dist)$/.test(path),
})
symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'node_modules'))
writeFileSync(
  join(app, 'maps-only.config.mjs'),
  "import vue from '@vitejs/plugin-vue'\nexport default { plugins: [vue()], build: { sourcemap: 'hidden' } }",
)

async function timeBuild(config: string, endpoint = ''): Promise<{ ms: number; log: string }> {
  const env = { ...process.env, WITNESS_ENDPOINT: endpoint, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN }
  const args = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', '--config', config]
  const start = performance.now()
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: app, env })
  return { ms: performance.now() - start, log: stdout.trim().split('\n').at(-1)! }
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!
const times = { mapsOnly: [] as number[], first: [] as number[], again: [] as number[] }
const logs = { first: '', again: '' }
let resends = 0

for (let round = 0; round < ROUNDS; round++) {
  const receiver = await startReceiver()
  times.mapsOnly.push((await timeBuild('maps-only.config.mjs')).ms)
  for (const kind of ['first', 'again'] as const) {
    const { ms, log } = await timeBuild('vite.config.ts', receiver.url)
    times[kind].push(ms)
    logs[kind] = log
  }
  if (!logs.again.includes('nothing new to send')) resends++
  await receiver.stop()
}

const base = median(times.mapsOnly)
const added = median(times.first) - base
const allowed = Math.max(MAX_ADDED_MS, base * MAX_ADDED_SHARE)
console.log(`Medians of ${ROUNDS} builds of demo/vue3
  hidden maps alone    ${base.toFixed(0)} ms
  first upload         +${added.toFixed(0)} ms (target: at most ${allowed.toFixed(0)})  ${logs.first}
  unchanged rebuild    +${(median(times.again) - base).toFixed(0)} ms  ${logs.again}
  rebuilds that sent a file again: ${resends} (target: 0)`)
if (added > allowed || resends > 0) process.exitCode = 1
