import { once } from 'node:events'
import { request } from 'node:http'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { brotliCompressSync, gzipSync } from 'node:zlib'
import { expect, onTestFinished, test, vi } from 'vitest'
import { ADMIN_TOKEN } from '../../../../e2e/support/api.ts'
import { senderAt } from '../../../src/platform/http/address.ts'
import { createPeopleGate } from '../../../src/platform/http/from-people.ts'
import { createRateLimit } from '../../../src/platform/http/rate-limit.ts'
import { createRoom } from '../../../src/platform/http/room.ts'
import { createTurns } from '../../../src/platform/http/turns.ts'
import { SLICE_MS } from '../../../src/time/pace.ts'
import { testReceiver } from '../../support/receiver.ts'

const PATH = '/api/projects/default/reports'

async function behindProxy(config) {
  const receiver = await testReceiver({ trustProxy: 1, ...config })
  const post = async (address, body = '{"message":"x"}', headers = {}) =>
    (await fetch(receiver.url + PATH, { method: 'POST', body, headers: { 'x-forwarded-for': address, ...headers } }))
      .status
  return { ...receiver, from: post }
}

test.each([
  ['2001:db8:1:2::1', '2001:0DB8:1:2:ffff::9', true],
  ['2001:db8:1:2::1', '[2001:db8:1:2::2]:443', true],
  ['2001:db8:1:2::1', '2001:db8:1:3::1', false],
  ['fe80::1%eth0', 'fe80::2', true],
  ['192.0.2.1', '::ffff:192.0.2.1', true],
  ['192.0.2.1', '192.0.2.1:50123', true],
  ['::ffff:192.0.2.1', '::ffff:192.0.2.2', false],
  ['64:ff9b::c000:201', '64:ff9b::c000:202', false],
])('%s and %s are one client: %s', (one, other, isSame) => {
  expect(senderAt(one).client === senderAt(other).client).toBe(isSame)
})

test('an IPv6 site gains only so much by changing networks', async () => {
  const { from } = await behindProxy({ rateLimit: 1 })
  for (let network = 0; network < 10; network++) expect(await from(`2001:db8:1:${network}::1`)).toBe(202)
  expect([await from('2001:db8:1:ff::1'), await from('2001:db8:2::1')]).toEqual([429, 202])
})

test('a flood of addresses does not free one that is over its rate', () => {
  const limit = createRateLimit(1, 1000, () => 0)
  expect([limit('heavy'), limit('heavy')]).toEqual([0, 1])
  for (let key = 0; key < 150_000; key++) limit(String(key))
  expect(limit('heavy')).toBe(1)
})

test('refused requests cost their address, and not their project', async () => {
  const { from } = await behindProxy({ rateLimit: 3, projectRateLimit: 2 })
  const answers = []
  for (const body of ['{}', '{}', 'no JSON', '{}']) answers.push(await from('a', body))
  expect(answers).toEqual([400, 400, 400, 429])
  expect([await from('b'), await from('c'), await from('d')]).toEqual([202, 202, 429])
})

test("one project's noise leaves an address its rate for the others", async () => {
  const receiver = await testReceiver({ rateLimit: 1, projects: { shop: {} } })
  await receiver.send({ message: 'x' })
  expect((await receiver.post({ message: 'x' })).status).toBe(429)
  await receiver.send({ message: 'x' }, 'shop')
})

test("no other environment, real or invented, uses up production's rate", async () => {
  const receiver = await testReceiver({ rateLimit: 100, projectRateLimit: 1 })
  const answers = []
  for (const environment of ['staging', 'staging', 'uat', 'dev', 'invented'])
    answers.push((await receiver.post([{ message: 'x', environment }])).status)
  expect(answers).toEqual([202, 429, 202, 202, 429])
  const beacon = new URLSearchParams({ report: '{"message":"x","environment":"staging"}' })
  expect((await fetch(`${receiver.url}${PATH}?${beacon}`)).status).toBe(429)
  await receiver.send({ message: 'x' })
})

test("an environment that is a number does not use up production's rate", async () => {
  const receiver = await testReceiver({ rateLimit: 100, projectRateLimit: 1 })
  await receiver.send({ message: 'x', environment: 1234 })
  const beacon = new URLSearchParams({ report: '{"message":"x","environment":1234}' })
  expect((await fetch(`${receiver.url}${PATH}?${beacon}`)).status).toBe(429)
  await receiver.send({ message: 'x' })
})

test.each([900_000, 2_000_000])('a small body that inflates to %i bytes counts as many requests', async (size) => {
  const { from } = await behindProxy({ rateLimit: 10 })
  await from('a', gzipSync(`{"message":"x"}${' '.repeat(size)}`), { 'content-encoding': 'gzip' })
  expect([await from('a'), await from('b')]).toEqual([429, 202])
})

test.each([
  [900_000, 3, 2],
  [0, 11, 10],
])(
  'with %i bytes to inflate in each of %i bodies that arrive together, the rate lets in %i',
  async (size, sent, taken) => {
    const receiver = await testReceiver({ rateLimit: 10 }, () => 0)
    const body = gzipSync(`{"message":"x"}${' '.repeat(size)}`)
    const head = `POST ${PATH} HTTP/1.1\r\nHost: a\r\nContent-Encoding: gzip\r\nContent-Length: ${body.length}\r\n`
    const heads = [...Array(sent - 1).fill(`${head}\r\n`), `${head}Connection: close\r\n\r\n`]
    const socket = connect(Number(new URL(receiver.url).port), '127.0.0.1')
    socket.write(Buffer.concat(heads.flatMap((one) => [Buffer.from(one), body])))
    expect((await text(socket)).match(/(?<=HTTP\/1.1 )\d+/g)).toEqual([...Array(taken).fill('202'), '429'])
  },
)

/** On a clock of their own, so that a pause of the process uses up no slice. */
function timedTurns() {
  vi.useFakeTimers({ toFake: ['performance'] })
  onTestFinished(() => void vi.useRealTimers())
  return createTurns()
}

const useUpSlice = () => vi.advanceTimersByTime(SLICE_MS)

test("small bodies, and other addresses' large ones, pass an address's many large ones", async () => {
  const turnsOf = timedTurns()
  const order = []
  const read = (address, bytes, name) => turnsOf(address)(bytes, () => (useUpSlice(), order.push(name)))
  await Promise.all([...[...'1234'].map((n) => read('a', 1e6, `a${n}`)), read('b', 1e6, 'b'), read('a', 10, 'small')])
  expect(order).toEqual(['a1', 'small', 'a2', 'b', 'a3', 'a4'])
})

test("an address's many light bodies are read in one turn between another's costly ones", async () => {
  const turnsOf = timedTurns()
  const order = []
  const costly = [...'123'].map((n) => turnsOf('a')(Infinity, () => (useUpSlice(), order.push(n))))
  const light = [...'xyz'].map((n) => turnsOf('b')(Infinity, () => order.push(n)))
  await Promise.all([...costly, ...light])
  expect(order.join('')).toBe('12xyz3')
})

test('only so many requests of one address are in progress outside intake, but for health', () => {
  const letIn = createPeopleGate(Date.now)
  const from = (ip, route = {}) => letIn({ ip }, route).leave
  const leaves = Array.from({ length: 1000 }, () => from('a'))
  expect(() => from('a')).toThrow('1000 requests in progress')
  for (const leave of [from('b'), from('a', { isNeverRefused: true }), leaves[0]]) leave()
  expect(from('a')).toBeTypeOf('function')
})

test('sign-in takes any number of compressed bodies from an address, until ten have failed to inflate', async () => {
  const { url } = await testReceiver({ trustProxy: 1 }, () => 0)
  const proof = JSON.stringify({ token: ADMIN_TOKEN })
  async function signIn(address, text, encoding = 'br') {
    const body = encoding === 'br' ? brotliCompressSync(text) : text
    const headers = { 'content-encoding': encoding, 'x-forwarded-for': address }
    return (await fetch(`${url}/api/session`, { method: 'POST', headers, body })).status
  }
  for (let sent = 0; sent < 11; sent++) expect(await signIn('a', proof)).toBe(204)
  for (let sent = 0; sent < 10; sent++) expect(await signIn('a', proof + ' '.repeat(100_000))).toBe(413)
  expect([await signIn('a', proof), await signIn('a', proof, 'identity'), await signIn('b', proof)]).toEqual([
    429, 204, 204,
  ])
})

test('a proxy that is not declared is pointed out, once', async () => {
  const receiver = await behindProxy({ trustProxy: 0 })
  const warnings = []
  receiver.context.log.warn = (message) => void warnings.push(message)
  for (const address of 'ab') await receiver.from(address)
  expect(warnings).toEqual([expect.stringContaining('WITNESS_TRUST_PROXY')])
})

test('unfinished bodies are bounded, and give way even to a report from their own address', async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const refusals = []
  for (let count = 0; count < 20; count++) {
    const sender = request(receiver.url + PATH, { method: 'POST', headers: { 'content-length': 1_000_000 } })
    sender.on('error', () => undefined)
    sender.on('response', ({ statusCode, headers }) => refusals.push([statusCode, headers['retry-after']]))
    onTestFinished(() => void sender.destroy())
    if (!sender.write(Buffer.alloc(999_999, ' '))) await Promise.race([once(sender, 'drain'), once(sender, 'response')])
  }
  await expect.poll(() => refusals).toEqual(Array(3).fill([503, '2']))
  for (const project of ['shop', 'default'])
    await receiver.send({ message: 'x', padding: ' '.repeat(999_000) }, project)
})

test('requests that are being stored leave room for other addresses, and then for other projects', () => {
  const room = createRoom()
  function fill(project, address) {
    const seats = []
    for (;;) {
      try {
        seats.push(room(project, address))
      } catch ({ message }) {
        return { seats, message }
      }
    }
  }
  const filled = [fill('shop', 'a'), fill('shop', 'b'), fill('blog', 'c')]
  expect(filled.map(({ seats, message }) => [seats.length, message.split('limit of ')[1]])).toEqual([
    [3000, '18.0 MB for this address.'],
    [500, '21.0 MB for this project.'],
    [500, '24.0 MB in all.'],
  ])
  for (const { seats } of filled) for (const seat of seats) seat.leave()
  expect(fill('shop', 'a').seats).toHaveLength(3000)
})

test('a report is read in its declared charset, and kept with its damage named if its charset is unknowable', async () => {
  const receiver = await behindProxy({})
  const body = Buffer.from('{"message":"\xce\xf8\xe8\xe1\xea\xe0"}', 'latin1')
  expect(await receiver.from('a', body, { 'content-type': 'text/plain; charset="Windows-1251"' })).toBe(202)
  expect(await receiver.issues()).toMatchObject([{ title: 'Ошибка' }])
  expect(await receiver.from('a', body)).toBe(202)
  expect((await receiver.get('/api/issues/2')).newestReport.explanation).toContain('must name its charset')
  const asAdmin = { method: 'PATCH', body, headers: { authorization: `Bearer ${ADMIN_TOKEN}` } }
  expect(await (await fetch(`${receiver.url}/api/issues`, asAdmin)).json()).toMatchObject({
    error: { code: 'unknown_charset' },
  })
})
