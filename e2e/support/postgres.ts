import { execFile, execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { chownSync, existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { globSync } from 'glob'
import pg from 'pg'
import { freePort } from './ports.ts'
import { scratchFolder } from './scratch.ts'

/** Makes an empty database on a server, and gives its URL. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `test_${randomBytes(6).toString('hex')}`
  const client = new pg.Client(serverUrl)
  await client.connect()
  await client.query(`create database ${name}`)
  await client.end()
  return new URL(name, serverUrl).href
}

/** A throwaway server on loopback. */
export async function startPostgres() {
  const folders = [...globSync('/usr/lib/postgresql/*/bin'), ...process.env.PATH!.split(delimiter)]
  const bin = folders.find((folder) => existsSync(join(folder, 'initdb')))
  if (!bin) throw new Error('PostgreSQL is not installed: there is no initdb on PATH or under /usr/lib/postgresql.')

  const data = scratchFolder()
  const port = await freePort()
  // PostgreSQL refuses to run as root.
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'nobody']))
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined
  if (user) chownSync(data, user.uid, user.gid)
  const run = (tool: string, ...args: string[]) =>
    promisify(execFile)(join(bin, tool), ['-D', data, ...args], { cwd: data, ...user })

  const start = () => run('pg_ctl', 'start', '-w', '-l', join(data, 'log'), '-o', `-p ${port} -h 127.0.0.1 -k ${data}`)
  await run('initdb', '-U', 'witness', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync')
  await start()
  return {
    url: `postgres://witness@127.0.0.1:${port}/postgres`,
    start,
    stop: (mode = 'fast') => run('pg_ctl', 'stop', '-w', '-m', mode),
  }
}
