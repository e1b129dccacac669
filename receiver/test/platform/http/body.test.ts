import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { readBytes } from '../../../src/platform/http/body.ts'
import { testReceiver } from '../../support/receiver.ts'

const HEAD = 'POST /api/projects/default/reports HTTP/1.1\r\nHost: witness\r\n'
const withLength = (body, length = body.length) => `${HEAD}Content-Length: ${length}\r\n\r\n${body}`
const inChunks = (...parts) =>
  `${HEAD}Transfer-Encoding: chunked\r\n\r\n${[...parts, ''].map((part) => `${part.length.toString(16)}\r\n${part}\r\n`).join('')}`

function sendAndHangUp(port, text) {
  connect(port, '127.0.0.1').end(text).resume()
}

/** The request, untouched until its connection has closed. */
async function abandoned(text) {
  const server = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  sendAndHangUp(server.address().port, text)
  const [request] = await once(server, 'request')
  await new Promise((closed) => request.on('close', closed))
  return request
}

test.each([
  ['its length', withLength('one two'), 'one two'],
  ['chunks', inChunks('one ', 'two'), 'one two'],
  ['nothing in it', withLength(''), ''],
])('a whole body with %s is read after its sender has left', async (_, text, body) => {
  expect(String(await readBytes(await abandoned(text), 7))).toBe(body)
})

test.each([
  ['incomplete_body', withLength('one', 7)],
  ['body_too_large', inChunks('one ', 'more')],
])('a body whose sender has left can still be refused as %s', async (code, text) => {
  await expect(readBytes(await abandoned(text), 7)).rejects.toMatchObject({ code })
})

test('reports are counted although no sender waits for its answer', async () => {
  const receiver = await testReceiver()
  const port = Number(new URL(receiver.url).port)
  for (const length of [0, 30_000, 300_000])
    sendAndHangUp(port, withLength(JSON.stringify({ message: 'left', padding: 'x'.repeat(length) })))
  await expect.poll(() => receiver.issues()).toMatchObject([{ count: 3 }])
})
