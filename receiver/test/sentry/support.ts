import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { testReceiver } from '../support/receiver.ts'
import { chunksOf, orderFor, ORG, putChunk } from './bundles.ts'

export const eventId = () => randomUUID().replaceAll('-', '')

export const envelopeOf = (event: object, header: object = {}) =>
  [header, { type: 'event' }, event].map((part) => JSON.stringify(part)).join('\n')

/**
 * What a real SDK sent from a small shop in `releases/41`, and from `releases/42` after its lines had moved. Each event has
 * the SDK's name as its environment, and keeps only its innermost frames, with no source but the shop's own lines.
 */
const recorded = (name: string) =>
  readFileSync(join(import.meta.dirname, 'fixtures', `${name}.txt`), 'utf8')
    .trim()
    .split('\n\n')

/** An event as a browser's SDK sends it. Frames are given innermost first. */
export function pageError(type: string, value: string, frames: object[] = [], more: object = {}) {
  const mechanism = { type: 'auto.browser.global_handlers.onerror', handled: false }
  const exception = { values: [{ type, value, mechanism, stacktrace: { frames: frames.toReversed() } }] }
  return { platform: 'javascript', request: { url: 'https://shop.example/cart' }, exception, ...more }
}

/** A receiver, with the requests of Sentry's SDKs and tools made by hand. */
export async function sentryReceiver(config = {}, now?: () => number) {
  const receiver = await testReceiver(config, now)
  const { dsn } = (await receiver.get('/api/projects')).projects.at(-1)
  const { username: key, pathname: id } = new URL(dsn)
  const project = Object.keys(config.projects ?? {}).at(-1) ?? 'default'

  const deliver = (body: string | Buffer, { route = 'envelope/', query = `?sentry_key=${key}`, headers = {} } = {}) =>
    fetch(`${receiver.url}/api${id}/${route}${query}`, { method: 'POST', body, headers })

  /** Sends an envelope whose event must be taken, and gives its stored report. */
  async function store(envelope: string) {
    const response = await deliver(envelope)
    const answer = await response.json()
    if (response.status !== 200) throw new Error(`Refused: ${JSON.stringify(answer)}`)
    return receiver.report(answer.id, project)
  }

  async function assemble(chunks: Buffer[], more = {}) {
    const order = { ...orderFor(chunks, project), ...more }
    return (await receiver.request('POST', `${ORG}/artifactbundle/assemble/`, order, UPLOAD_TOKEN)).json()
  }

  return {
    ...receiver,
    dsn,
    key,
    deliver,
    putChunk: (bytes: Buffer, options = {}) => putChunk(receiver.url, bytes, options),
    assemble,
    take: (event: object) => store(envelopeOf({ event_id: eventId(), ...event })),
    /** Sends what an SDK was recorded to send, in order, and gives the stored reports. */
    async replay(name: string) {
      const reports = []
      for (const envelope of recorded(name)) reports.push(await store(envelope))
      return reports
    },
    /** In three chunks, so that entries lie across their ends. */
    async upload(bundle: Buffer, more = {}) {
      const chunks = chunksOf(bundle, Math.ceil(bundle.length / 3))
      await Promise.all(chunks.map((chunk) => putChunk(receiver.url, chunk)))
      return assemble(chunks, more)
    },
  }
}
