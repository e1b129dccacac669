import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { vi } from 'vitest'
import { ROOT } from '../../../scripts/run.mjs'
import { freePort } from '../../support/ports.ts'
import { readOutput } from '../site.ts'

/** Puts a copy of the module where npm would, in place of the link. */
export function installModule(root: string) {
  const folder = join(root, 'node_modules/@vue-witness/nuxt')
  rmSync(dirname(folder), { recursive: true })
  for (const name of ['package.json', 'dist']) cpSync(join(ROOT, 'nuxt', name), join(folder, name), { recursive: true })
  for (const name of ['@jridgewell/trace-mapping', '@nuxt/kit', 'axios', 'glob']) {
    const link = join(folder, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(join(ROOT, 'node_modules', name), link)
  }
}

/** Starts a Node program that serves on `PORT`, and waits for a first good answer. */
export async function startServer(cwd: string, args: string[], variables = {}) {
  const port = await freePort()
  const env = { PATH: process.env.PATH, NUXT_TELEMETRY_DISABLED: '1', HOST: '127.0.0.1', PORT: `${port}`, ...variables }
  const child = spawn(process.execPath, args, { cwd, env })
  const exited = once(child, 'exit')
  const url = `http://127.0.0.1:${port}`
  let log = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text))
  const stop = async () => void (child.kill(), await exited)

  async function isUp() {
    if (child.exitCode !== null) throw new Error('It has ended')
    return (await fetch(url).catch(() => undefined))?.ok
  }
  await vi.waitUntil(isUp, { timeout: 180_000, interval: 200 }).catch(async () => {
    await stop()
    throw new Error(`The server did not start:\n${log}`)
  })
  return { url, log: () => log, exited, stop }
}

export const mapsIn = (folder: string) => [...readOutput(folder).keys()].filter((name) => name.endsWith('.map'))

export const ownLines = (log: string) =>
  log.split('\n').filter((line) => line.includes('[vue-witness]') && !line.includes('Uploading:'))

export function gzippedScripts(folder: string): number {
  const scripts = [...readOutput(folder)].filter(([name]) => name.endsWith('.js'))
  return scripts.reduce((sum, [, content]) => sum + gzipSync(content, { level: 9 }).length, 0)
}
