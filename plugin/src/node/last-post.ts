import { spawnSync } from 'node:child_process'
import { post, type Post } from '../core/post.ts'

/** How long the receiver may hold up the end of the process. */
const ANSWER_TIMEOUT = 3000
/** The same, with time for Node to start on a busy machine. */
const COURIER_TIMEOUT = 10_000

const COURIER = `
setTimeout(process.exit, ${ANSWER_TIMEOUT})
const parcels = JSON.parse(require('node:fs').readFileSync(0, 'utf8'))
Promise.allSettled(parcels.map(({ url, body }) => fetch(url, { method: 'POST', body }))).then(() => process.exit())`

/** The flags that decide whether the receiver can be reached. Others would load the app's code or open its debugger. */
const NETWORK_FLAGS = /--(use-\w+-ca|use-env-proxy|dns-result-order=[\w-]+)/g

export interface LastPost {
  /** An ordinary post, but for the calls that `send` collects. */
  post: Post
  /** Calls `drain` until it posts nothing more, and blocks while all of that is sent. */
  send(drain: () => void): void
}

/**
 * An ending process has no event loop left to send with, and keeping it alive would let a broken app run on.
 * So a short-lived child sends the last requests while the process stands still.
 */
export function createLastPost(): LastPost {
  let parcels: { url: string; body: string }[] | undefined

  return {
    post(url, body) {
      if (!parcels) return post(url, body)
      parcels.push({ url, body })
      return new Promise(() => undefined)
    },
    send(drain) {
      const collected: typeof parcels = (parcels = [])
      let count: number
      do {
        count = collected.length
        drain()
      } while (collected.length > count)
      parcels = undefined
      if (collected.length === 0) return

      const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').match(NETWORK_FLAGS) ?? []
      spawnSync(process.execPath, [...flags, '--eval', COURIER], {
        input: JSON.stringify(collected),
        env: { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
        stdio: ['pipe', 'ignore', 'ignore'],
        timeout: COURIER_TIMEOUT,
        killSignal: 'SIGKILL',
        windowsHide: true,
      })
    },
  }
}
