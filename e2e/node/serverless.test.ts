import { createRequire } from 'node:module'
import { expect, onTestFinished, test, vi } from 'vitest'
import { NODE_ENTRY, startSink } from './support.ts'

const { createWitness } = createRequire(import.meta.url)(NODE_ENTRY)

test.each([
  ['Vercel', (context) => vi.stubGlobal(Symbol.for('@vercel/request-context'), { get: () => context })],
  ['Netlify', (context) => vi.stubGlobal('Netlify', { context })],
])('%s is kept waiting until a report has passed an async beforeSend and arrived', async (_host, offer) => {
  const sink = await startSink()
  const awaited = []
  offer({ waitUntil: (work) => awaited.push(work) })
  const beforeSend = (report) => new Promise((resolve) => setImmediate(resolve, report))
  const witness = createWitness({ endpoint: sink.url, beforeSend, captures: { process: false } })
  onTestFinished(async () => void (await Promise.all([vi.unstubAllGlobals(), witness.close(), sink.close()])))

  witness.captureError(new Error('no stock'))
  await Promise.all(awaited)
  expect(sink.reports('default')).toMatchObject([{ message: 'no stock' }])
})
