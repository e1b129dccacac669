import { createHash } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { mapText } from '../../../uploader/test/support/builds.ts'
import { testReceiver } from '../support/receiver.ts'

export const API = '/api/projects/default'
export const hashOf = (content: string | Buffer) => createHash('sha256').update(content).digest('hex')

/** The upload routes, by hand. */
export function uploadsTo(receiver) {
  function put(kind: string, content: string | Buffer, { hash = hashOf(content), body = gzipSync(content) } = {}) {
    const headers = { authorization: `Bearer ${UPLOAD_TOKEN}` }
    return fetch(`${receiver.url}${API}/${kind}s/${hash}`, { method: 'PUT', headers, body })
  }
  const offer = (body) => receiver.request('POST', `${API}/uploads`, body, UPLOAD_TOKEN)

  return {
    put,
    offer,
    /** Stores `<name>.js`, whose map leads to `src/<source>.js`. */
    async upload({ debugId, ...place }, name: string, source = name) {
      const [script, map] = [`${source}()`, mapText(source)]
      await Promise.all([put('script', script), put('map', map)])
      const artifact = {
        path: `${name}.js`,
        debugId,
        scriptHash: hashOf(script),
        mapHash: hashOf(map),
        hints: { mapFolder: 'dist', paths: {} },
      }
      const answer = await (await offer({ ...place, artifacts: [artifact] })).json()
      if (answer.missing?.length !== 0) throw new Error(`Not stored: ${JSON.stringify(answer)}`)
      return answer
    },
  }
}

/** A receiver with a clock to move. */
export async function releasesReceiver(config = {}) {
  const clock = { now: Date.now() }
  const receiver = await testReceiver(config, () => clock.now)
  return {
    ...receiver,
    ...uploadsTo(receiver),
    clock,
    /** Reports an error in `<name>.js`, and gives its frame. */
    async frameIn(place, name: string) {
      const [id] = await receiver.send({
        ...place,
        message: name,
        stack: `Error\n    at https://shop.example/${name}.js:1:1`,
      })
      return (await receiver.report(id)).frames[0]
    },
    list: async (query = '') => (await receiver.get(`${API}/releases?${query}`)).releases,
    contents: async () => (await receiver.store.db.selectFrom('contents').select('hash').execute()).length,
  }
}
