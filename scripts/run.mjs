import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))

/**
 * Runs a command with the checkout's tools on the path and its output shown. Rejects if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {{ cwd?: string, env?: NodeJS.ProcessEnv, quiet?: boolean }} [options] `quiet` shows output only on failure.
 * @returns {Promise<void>}
 */
export async function run(command, args, { cwd = ROOT, env, quiet } = {}) {
  const PATH = [join(ROOT, 'node_modules', '.bin'), process.env.PATH].join(delimiter)
  const child = spawn(command, args, {
    cwd,
    stdio: quiet ? 'pipe' : 'inherit',
    env: { ...process.env, PATH, ...env },
    shell: process.platform === 'win32',
  })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (part) => (output += part))
  const [code, signal] = await once(child, 'close')
  if (code === 0) return
  process.stderr.write(output)
  throw new Error(`"${[command, ...args].join(' ')}" failed in ${cwd} (${signal ?? `exit code ${code}`}).`)
}
