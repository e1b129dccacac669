import { spawn } from 'node:child_process'
import { once } from 'node:events'

/** @typedef {import('node:child_process').ChildProcess} ChildProcess */
/** @typedef {import('node:child_process').SpawnOptions} SpawnOptions */

/**
 * @typedef {object} Children The Node processes of one demo, which end together.
 * @property {(name: string, args: string[], options: SpawnOptions) => ChildProcess} serve Starts a server.
 * @property {(name: string, args: string[], options: SpawnOptions) => Promise<void>} finish Runs a job to its end.
 * @property {Promise<never>} failure Rejects when a server ends.
 * @property {AbortSignal} stopping
 * @property {() => Promise<void>} stop
 */

/** @returns {Children} */
export function createChildren() {
  const stopping = new AbortController()
  /** @type {Map<ChildProcess, Promise<unknown[]>>} */
  const started = new Map()
  /** @type {(error: Error) => void} */
  let fail
  /** @type {Promise<never>} */
  const failure = new Promise((_resolve, reject) => (fail = reject))
  failure.catch(() => undefined)

  /**
   * @param {string[]} args
   * @param {SpawnOptions} options
   */
  function start(args, options) {
    stopping.signal.throwIfAborted()
    const child = spawn(process.execPath, args, { ...options, env: { ...process.env, ...options.env } })
    const ended = once(child, 'close')
    started.set(child, ended)
    return { child, ended }
  }

  return {
    failure,
    stopping: stopping.signal,
    serve(name, args, options) {
      const { child, ended } = start(args, options)
      ended.then(([code, signal]) => fail(new Error(`${name} has stopped (${signal ?? `exit code ${code}`}).`)), fail)
      return child
    },
    async finish(name, args, options) {
      const { child, ended } = start(args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
      let output = ''
      for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (output += text))
      const [code] = await ended
      if (code !== 0) throw new Error(`${output}\n${name} failed.`)
    },
    async stop() {
      if (!stopping.signal.aborted) for (const child of started.keys()) child.kill()
      stopping.abort()
      await Promise.allSettled(started.values())
    },
  }
}
