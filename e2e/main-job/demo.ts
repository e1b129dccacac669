import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { ROOT } from '../../scripts/run.mjs'
import { apiOf } from '../support/api.ts'
import { scratchFolder } from '../support/scratch.ts'

/** With time for a first install of the Vue 2 shop. */
const START_TIMEOUT = 540_000

/** Runs what `npm start` runs, in a process group of its own as at a terminal. */
export function spawnDemo(name: string, env: NodeJS.ProcessEnv = {}) {
  const dataDir = scratchFolder()
  const child = spawn(process.execPath, [join(ROOT, 'scripts/start.mjs'), name], {
    env: { ...process.env, WITNESS_DATA_DIR: dataDir, ...env },
    detached: true,
  })
  const ended = once(child, 'close').then(([code]) => code as number | null)
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  const stop = () => child.kill()
  process.once('exit', stop)
  void ended.then(() => process.off('exit', stop))

  return {
    dataDir,
    ended,
    pid: child.pid!,
    output: () => output,
    async printed(text: string) {
      await vi.waitUntil(() => output.includes(text) || child.exitCode !== null, { timeout: START_TIMEOUT })
      if (!output.includes(text)) throw new Error(`The demo ended before it printed "${text}":\n${output}`)
    },
    pressCtrlC() {
      process.kill(-child.pid!, 'SIGINT')
      return ended
    },
    stop() {
      stop()
      return ended
    },
  }
}

export async function startDemo(name: string, env: NodeJS.ProcessEnv = {}) {
  const demo = spawnDemo(name, env)
  await demo.printed('Ctrl-C stops everything')
  const address = (label: string) => new RegExp(`^ +${label} +(http\\S+)`, 'm').exec(demo.output())![1]!
  return { ...demo, shopUrl: address('Shop'), signInUrl: address('Dashboard'), receiver: apiOf(address('Receiver')) }
}

export type Demo = Awaited<ReturnType<typeof startDemo>>

/** `file:line` of the one line in a demo's source that holds `code`. */
export function placeOf(app: string, file: string, code: string): string {
  const lines = readFileSync(join(ROOT, 'demo', app, file), 'utf8').split('\n')
  const found = lines.flatMap((line, index) => (line.includes(code) ? [index + 1] : []))
  if (found.length !== 1) throw new Error(`"${code}" is on ${found.length} lines of demo/${app}/${file}.`)
  return `${file}:${found[0]}`
}
