import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { ROOT } from '../run.mjs'
import { preferPort } from './port.mjs'

const USUAL_PORT = 8790

/**
 * @typedef {object} Receiver
 * @property {string} url
 * @property {string} uploadToken
 * @property {string} adminTokenPlace
 * @property {(method: string, path: string) => Promise<any>} ask Calls the API as its admin.
 */

/**
 * @param {import('./children.mjs').Children} children
 * @param {string} dataDir
 * @returns {Promise<Receiver>}
 */
export async function startReceiver(children, dataDir) {
  const { WITNESS_PORT, WITNESS_ADMIN_TOKEN, WITNESS_UPLOAD_TOKEN } = process.env
  const port = WITNESS_PORT || (await preferPort(USUAL_PORT))
  const child = children.serve('The receiver', [join(ROOT, 'receiver/dist/cli.mjs'), 'serve'], {
    // Away from the checkout, whose .env or config file may belong to a real receiver.
    cwd: join(ROOT, 'demo'),
    env: { WITNESS_PORT: port, WITNESS_DATA_DIR: dataDir, WITNESS_LOG_LEVEL: 'info' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const url = await Promise.race([followLog(child), children.failure])

  /** @param {string} name */
  const readToken = (name) => readFileSync(join(dataDir, name), 'utf8').trim()
  const headers = { authorization: `Bearer ${WITNESS_ADMIN_TOKEN || readToken('admin-token')}` }

  return {
    url,
    uploadToken: WITNESS_UPLOAD_TOKEN || readToken('upload-token'),
    adminTokenPlace: WITNESS_ADMIN_TOKEN ? 'WITNESS_ADMIN_TOKEN' : `the token in ${join(dataDir, 'admin-token')}`,
    async ask(method, path) {
      const response = await fetch(url + path, { method, headers })
      if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${await response.text()}`)
      return response.json()
    },
  }
}

/**
 * Shows the receiver's warnings.
 * @param {import('node:child_process').ChildProcess} child
 * @returns {Promise<string>} Its address, once it listens.
 */
function followLog({ stdout }) {
  return new Promise((resolve) => {
    createInterface(/** @type {NodeJS.ReadableStream} */ (stdout)).on('line', (line) => {
      const { level, msg, err } = JSON.parse(line)
      const url = /listening on (\S+)/.exec(msg)?.[1]
      if (url) resolve(url)
      else if (level !== 'info') console.log(`Receiver: ${msg} ${err?.message ?? ''}`)
    })
  })
}
