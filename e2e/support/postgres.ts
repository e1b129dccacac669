import { execFile, execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { chownSync, existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { globSync } from 'glob'
import pg from 'pg'
import { freePort } from './ports.ts'
import { scratchFolder } from './scratch.ts'

/** Gives the rows of one statement, over a connection of its own. */
export async function query(url: string, text: string) {
  // An error that matters also rejects the call in progress.
  const client = new pg.Client(url).on('error', () => undefined)
  await client.connect()
  return (await client.query(text).finally(() => client.end())).rows
}

/** PostgreSQL and PgBouncer refuse to run as root. Gives the options to spawn them with, and them the `paths`. */
export function unprivileged(...paths: string[]) {
  if (process.getuid?.() !== 0) return undefined
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])))
  for (const path of paths) chownSync(path, uid, gid)
  return { uid, gid }
}

/** Makes a database on a server, and gives its URL. */
export async function createDatabase(serverUrl: string, options = ''): Promise<string> {
  const name = `test_${randomBytes(6).toString('hex')}`
  await query(serverUrl, `create database ${name} ${options}`)
  return new URL(name, serverUrl).href
}

/** A throwaway server on loopback. */
export async function startPostgres({ standbyOf = '', flags = '', data = scratchFolder() } = {}) {
  const folders = [...globSync('/usr/lib/postgresql/*/bin'), ...process.env.PATH!.split(delimiter)]
  const bin = folders.find((folder) => existsSync(join(folder, 'initdb')))
  if (!bin) throw new Error('PostgreSQL is not installed: there is no initdb on PATH or under /usr/lib/postgresql.')

  const port = await freePort()
  const user = unprivileged(data)
  const run = (tool: string, ...args: string[]) =>
    promisify(execFile)(join(bin, tool), ['-D', data, ...args], { cwd: data, ...user })

  const options = `-p ${port} -h 127.0.0.1 -k ${data} ${flags}`
  const start = () => run('pg_ctl', 'start', '-w', '-l', join(data, 'log'), '-o', options)
  if (standbyOf) await run('pg_basebackup', '-d', standbyOf, '-R', '-c', 'fast', '--no-sync')
  else await run('initdb', '-U', 'witness', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync')
  await start()
  return {
    url: `postgres://witness@127.0.0.1:${port}/postgres`,
    port,
    data,
    start,
    promote: () => run('pg_ctl', 'promote', '-w'),
    stop: (mode = 'fast') => run('pg_ctl', 'stop', '-w', '-m', mode),
  }
}
