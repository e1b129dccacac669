import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { ROOT } from '../../scripts/run.mjs'
import { ADMIN_TOKEN, apiOf, UPLOAD_TOKEN } from './api.ts'
import { freePort } from './ports.ts'
import { scratchFolder } from './scratch.ts'

export const CLI = join(ROOT, 'receiver/dist/cli.mjs')
const TOKENS = { WITNESS_ADMIN_TOKEN: ADMIN_TOKEN, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN }

/** The built receiver, in a process of its own. Pass `port` and `dataDir` to bring a stopped one back. */
export async function startReceiver({
  dataDir = scratchFolder(),
  port = 0,
  cli = CLI,
  env = {},
  flags = ['--rate-limit', '0'],
} = {}) {
  const args = [cli, 'serve', '--port', String(port || (await freePort())), '--data-dir', dataDir, ...flags]
  const child = spawn(process.execPath, args, {
    cwd: dataDir,
    env: { ...process.env, ...TOKENS, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(child, 'exit')
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)
  void exited.then(() => process.off('exit', kill))

  const log: string[] = []
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => {
      log.push(line)
      const address = /listening on (http:[^"\s]+)/.exec(line)?.[1]
      if (address) resolve(address)
    })
    void exited.then(([code]) => reject(new Error(`The receiver ended with code ${code} before it listened.`)))
  })

  return {
    ...apiOf(url),
    port: Number(new URL(url).port),
    pid: child.pid!,
    dataDir,
    log,
    /** Gives the exit code. */
    async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
      child.kill(signal)
      return (await exited)[0]
    },
  }
}

/** Runs the built command to its end. */
export function runCli(args: string[], { cwd = scratchFolder(), env = {}, input = '' as string | Buffer } = {}) {
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(
      process.execPath,
      [CLI, ...args],
      { cwd, env: { ...process.env, ...TOKENS, ...env } },
      (_error, stdout, stderr) => resolve({ code: child.exitCode, stdout, stderr }),
    )
    child.stdin!.end(input)
  })
}
