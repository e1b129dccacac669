import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { dsnOf } from '../../src/projects/dsn.ts'
import { testReceiver } from '../support/receiver.ts'
import { envelopeOf, eventId, sentryReceiver } from './support.ts'

const EVENT = { message: 'The export failed' }
const outcomeOf = async (response: Response) => `${response.status} ${(await response.json()).error?.code ?? ''}`.trim()

test('a DSN depends only on the name of its project, and has the sub-path before its id', async () => {
  expect(dsnOf('shop', 'https://example.com/errors')).toBe(
    'https://6a8894303d3646d7be916629a35ad4d9@example.com/errors/230194778864722',
  )
  const receiver = await testReceiver({ projects: { shop: {} }, publicUrl: 'https://example.com/errors' })
  expect((await receiver.get('/api/projects')).projects[1].dsn).toBe(dsnOf('shop', 'https://example.com/errors'))
})

test('a project made in the dashboard takes events at once, also on another receiver', async () => {
  const first = await testReceiver()
  const second = await testReceiver(first.storage)
  const { dsn } = await (await first.request('POST', '/api/projects', { name: 'blog' })).json()
  const body = envelopeOf(EVENT, { dsn })
  await fetch(`${second.url}/api${new URL(dsn).pathname}/envelope/`, { method: 'POST', body })
  expect(await first.issues({}, 'blog')).toMatchObject([{ title: EVENT.message }])
})

test('an event is taken in each encoding, by each route, with its key in each place', async () => {
  const { deliver, dsn, key, issues } = await sentryReceiver()
  const [envelope, json] = [envelopeOf(EVENT), JSON.stringify(EVENT)]
  const auth = `Sentry sentry_version=7, sentry_key=${key}, sentry_client=sentry.python/1.9.10`
  const requests = [
    [envelope],
    [envelope, { route: 'envelope' }],
    [envelope, { query: '', headers: { 'x-sentry-auth': auth } }],
    [envelope, { query: '', headers: { authorization: auth } }],
    [envelopeOf(EVENT, { dsn }), { query: '' }],
    // As Ruby's SDK sends whatever is too small to compress.
    [envelope, { headers: { 'content-encoding': '' } }],
    [gzipSync(envelope), { headers: { 'content-encoding': 'gzip' } }],
    [deflateSync(envelope), { headers: { 'content-encoding': 'deflate' } }],
    [brotliCompressSync(envelope), { headers: { 'content-encoding': 'br' } }],
    [json, { route: 'store/' }],
    [gzipSync(json), { route: 'store/', query: '', headers: { 'x-sentry-auth': auth, 'content-encoding': 'gzip' } }],
    [btoa(json), { route: 'store/' }],
    [deflateSync(json).toString('base64'), { route: 'store/' }],
  ]
  for (const request of requests) expect(await outcomeOf(await deliver(...request))).toBe('200')
  expect(await issues()).toMatchObject([{ title: EVENT.message, count: requests.length }])
})

test('a resent event counts once, wherever it has its id', async () => {
  const { deliver, issues } = await sentryReceiver()
  const event_id = eventId()
  expect(await (await deliver(envelopeOf({ ...EVENT, event_id }))).json()).toEqual({ id: event_id })
  expect(await (await deliver(envelopeOf(EVENT, { event_id }))).json()).toEqual({ id: event_id })
  await deliver(JSON.stringify({ ...EVENT, event_id: event_id.toUpperCase() }), { route: 'store/' })
  expect(await issues()).toMatchObject([{ count: 1 }])
})

test('other items are answered, not kept, and asked to stop, and cost no event that they come with', async () => {
  const { deliver, issues } = await sentryReceiver()
  const answer = await deliver('{}\n{"type":"session"}\n{"sid":"1"}\n{"type":"transaction"}\n{"message":"no"}')
  expect(answer.status).toBe(200)
  expect(answer.headers.get('access-control-expose-headers')).toContain('X-Sentry-Rate-Limits')
  const categories = answer.headers.get('x-sentry-rate-limits').split(':')[1].split(';')
  expect(categories).toEqual(expect.arrayContaining(['transaction', 'span', 'replay', 'attachment']))
  expect(categories.filter((category) => ['error', 'default', 'session', ''].includes(category))).toEqual([])
  expect(await issues()).toEqual([])

  const attachment = Buffer.alloc(2_000_000, '\xff\n', 'latin1')
  const start = `${envelopeOf(EVENT)}\n{"type":"attachment","length":${attachment.length}}\n`
  await deliver(Buffer.concat([Buffer.from(start), attachment]))
  expect(await issues()).toMatchObject([{ title: EVENT.message }])
})

test('an SDK is asked to stop only when it has sent what it can hold back, since .NET takes that for overload', async () => {
  const { deliver } = await sentryReceiver()
  const isAsked = async (...request) => (await deliver(...request)).headers.has('x-sentry-rate-limits')
  const withItem = (type) => `${envelopeOf(EVENT)}\n{"type":"${type}"}\n{}`
  expect(await isAsked(envelopeOf(EVENT))).toBe(false)
  expect(await isAsked(JSON.stringify(EVENT), { route: 'store/' })).toBe(false)
  for (const type of ['session', 'sessions', 'client_report', 'of_a_later_sdk'])
    expect(await isAsked(withItem(type)), type).toBe(false)
  for (const type of ['attachment', 'log', 'check_in', 'replay_event'])
    expect(await isAsked(withItem(type)), type).toBe(true)
})

test('a bad request is refused with its cause, and stores nothing', async () => {
  const { deliver, issues, url } = await sentryReceiver()
  const envelope = envelopeOf(EVENT)
  const huge = Buffer.alloc(5_000_000, '\n')
  const cases = [
    ['401 missing_key', envelope, { query: '' }],
    ['401 wrong_key', envelope, { query: '?sentry_key=abc' }],
    ['401 wrong_key', envelopeOf(EVENT, { dsn: dsnOf('other', url) }), { query: '' }],
    ['401 missing_key', JSON.stringify(EVENT), { route: 'store/', query: '' }],
    ['400 invalid_envelope', `${envelope}\nnonsense`],
    ['400 invalid_json', `${envelope}\n{"type":"event"}\n{"message":`],
    ['400 invalid_report', envelopeOf([])],
    ['400 invalid_encoding', envelope, { headers: { 'content-encoding': 'gzip' } }],
    ['415 unsupported_encoding', envelope, { headers: { 'content-encoding': 'zstd' } }],
    ['413 body_too_large', envelopeOf({ message: 'a'.repeat(1_100_000) })],
    ['413 body_too_large', gzipSync(huge), { headers: { 'content-encoding': 'gzip' } }],
    ['413 body_too_large', deflateSync(huge), { headers: { 'content-encoding': 'deflate' } }],
    ['413 body_too_large', brotliCompressSync(huge), { headers: { 'content-encoding': 'br' } }],
    ['413 body_too_large', deflateSync(huge).toString('base64'), { route: 'store/' }],
    ['413 batch_too_long', '{}' + '\n{"type":"event"}\n{}'.repeat(101)],
  ]
  for (const [outcome, ...request] of cases) expect(await outcomeOf(await deliver(...request))).toBe(outcome)
  const post = (path: string) => fetch(url + path, { method: 'POST', body: envelope }).then(outcomeOf)
  expect(await post('/api/1/envelope/')).toBe('404 unknown_project')
  expect(await post(`/api${new URL(dsnOf('vue-witness', url)).pathname}/envelope/`)).toBe('403 reserved_project')
  expect(await issues()).toEqual([])
})

test("a project's origins hold for envelopes, and a preflight lets the key's header through", async () => {
  const { deliver, url, dsn } = await sentryReceiver({ projects: { shop: { origins: ['https://shop.example'] } } })
  const from = (origin: string) => deliver(envelopeOf(EVENT), { headers: { origin } })
  expect(await outcomeOf(await from('https://other.example'))).toBe('403 origin_not_allowed')
  expect((await from('https://shop.example')).headers.get('access-control-allow-origin')).toBe('*')
  const preflight = await fetch(`${url}/api${new URL(dsn).pathname}/envelope/`, {
    method: 'OPTIONS',
    headers: { 'access-control-request-headers': 'x-sentry-auth' },
  })
  expect(preflight.headers.get('access-control-allow-headers')).toBe('x-sentry-auth')
})

test("envelopes and reports share a project's rate, which sessions do not use up", async () => {
  const { deliver, send } = await sentryReceiver({ rateLimit: 100, projectRateLimit: 2 }, () => Date.UTC(2026, 0))
  await deliver('{}\n{"type":"session"}\n{}')
  await send(EVENT)
  expect((await deliver(envelopeOf(EVENT))).status).toBe(200)
  const refused = await deliver(envelopeOf(EVENT))
  expect(await outcomeOf(refused)).toBe('429 rate_limited')
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0)
  expect(refused.headers.has('x-sentry-rate-limits')).toBe(false)
  expect((await deliver(envelopeOf({ ...EVENT, environment: 'uat' }))).status).toBe(200)
})
