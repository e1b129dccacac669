import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { freePort } from './ports.ts'

test('a port is given once, though no server listens on it yet', async () => {
  const given = await freePort()
  expect(await freePort(given)).not.toBe(given)
})

test('a port that a server holds is passed over', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const { port } = server.address()
  expect(await freePort(port)).not.toBe(port)
})
