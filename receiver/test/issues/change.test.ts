import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { witness } from '@vue-witness/vite-plugin'
import { build } from 'vite'
import { expect, test } from 'vitest'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { inProduction } from '../../../e2e/support/in-production.ts'
import { runNode } from '../../../e2e/support/run-node.ts'
import { scratchFolder } from '../../../e2e/support/scratch.ts'
import { ROOT } from '../../../scripts/run.mjs'
import { alerting } from '../alerts/support.ts'
import { agentOf } from '../mcp/support.ts'
import { answer, recordingOf, sendRecording } from './reproduction/support.ts'

const MAIN = `
  import { createSSRApp } from 'vue'
  import { renderToString } from 'vue/server-renderer'
  import('./Receipt.vue').then(({ default: Receipt }) => {
    const app = createSSRApp(Receipt, { order: { delivery: null } })
    app.config.errorHandler = ({ name, message, stack }) => console.log(JSON.stringify({ name, message, stack }))
    return renderToString(app)
  })`

const receipt = (shown: string) => `<script setup>
import { cityOf } from './address.js'
defineProps(['order'])
</script>

<template>
  <h1>Receipt</h1>
  <p>{{ ${shown} }}</p>
</template>
`
const ADDRESS = 'export function cityOf(delivery) {\n  return delivery.city\n}\n'

/** Builds and uploads a release that shows this in its template. Gives a function that reports its error. */
async function ship(receiver, release: string, shown: string, environment = 'production') {
  const root = scratchFolder()
  mkdirSync(join(root, 'src'))
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'))
  for (const [name, text] of Object.entries({ 'main.js': MAIN, 'Receipt.vue': receipt(shown), 'address.js': ADDRESS }))
    writeFileSync(join(root, 'src', name), text)
  const output = { entryFileNames: 'main-[hash].mjs', chunkFileNames: '[name]-[hash].mjs', format: 'es' as const }
  await inProduction(() =>
    build({
      root,
      configFile: false,
      logLevel: 'silent',
      plugins: [vue(), witness({ endpoint: receiver.url, token: UPLOAD_TOKEN, release, environment })],
      build: { modulePreload: false, rolldownOptions: { input: 'src/main.js', external: [/^vue($|\/)/], output } },
    }),
  )
  return async (recording?: object) => {
    const main = readdirSync(join(root, 'dist')).find((name) => name.startsWith('main'))
    const { stdout } = await runNode([join(root, 'dist', main)], { NODE_ENV: 'production' })
    const [id] = await receiver.send({ ...JSON.parse(stdout), release, clues: { recorded: recording && true } })
    if (recording) await sendRecording(receiver, id, recording)
    return `/api/issues/${(await receiver.report(id)).issueId}`
  }
}

test("a new issue's mail and details show what changed since its environment's last release, and outlast the maps", async () => {
  const receiver = await alerting()
  await ship(receiver, '1.0.0', 'order.delivery?.city')
  await ship(receiver, '1.0.1', 'order.delivery.city', 'staging')
  await receiver.send({ message: 'from a release with no maps', level: 'info', release: '1.0.2' })
  const issue = await (await ship(receiver, '1.1.0', 'order.delivery.city'))()
  await receiver.settled()

  const [{ text, html }] = receiver.channel.alerts
  expect(text).toContain('Since release 1.0.0, the template of src/Receipt.vue has changed.')
  expect(text).toMatch(/- +<p>{{ order.delivery\?.city }}<\/p>\n +\+ +<p>{{ order.delivery.city }}<\/p>/)
  expect(html).not.toContain('<p>{{')

  const removal = await receiver.request('DELETE', '/api/projects/default/releases?environment=production')
  expect(removal.ok).toBe(true)
  expect((await receiver.get(issue)).change).toMatchObject({
    release: '1.1.0',
    previousRelease: '1.0.0',
    diff: expect.stringContaining('\n+  <p>{{ order.delivery.city }}</p>\n'),
  })
})

test('a release has no change until the one before it has maps, and a return is compared anew', async () => {
  const receiver = await alerting()
  await receiver.send({ message: 'started', level: 'info', release: '1.9.0' })
  const issue = await (await ship(receiver, '2.0.0', 'cityOf(order.delivery)'))()
  expect((await receiver.get(issue)).change).toBeNull()
  await ship(receiver, '1.9.0', 'cityOf(order.delivery)')
  expect((await receiver.get(issue)).change).toMatchObject({ previousRelease: '1.9.0', diff: null, others: [] })
  await receiver.settled()

  await ship(receiver, '2.1.0', 'cityOf(order.delivery ?? {})')
  await receiver.setStatus('city', { status: 'resolved' })
  await receiver.later(1000)
  expect(await (await ship(receiver, '2.2.0', 'cityOf(order.delivery)'))()).toBe(issue)
  await receiver.settled()
  expect(receiver.channel.alerts.at(-1).text).toContain(
    'Since release 2.1.0, the template of src/Receipt.vue has changed. It calls the failing code.',
  )
})

test('a change that was stored before there were reasons still reads truly', async () => {
  const receiver = await alerting()
  await receiver.send({ message: 'Oops', release: '2.0.0' })
  const others = [{ file: 'src/Receipt.vue', name: 'template' }]
  const place = { file: 'src/address.js', name: 'cityOf' }
  const change = { ...place, release: '2.0.0', previousRelease: '1.0.0', diff: null, omittedLines: 0, others }
  await receiver.settled()
  const row = { issue_id: 1, since: 0, generation: 0, content: JSON.stringify(change) }
  await receiver.store.write((tx) => tx.insertInto('issue_changes').values(row).execute())

  expect(await receiver.get('/api/issues/1')).toMatchObject({ change, propMismatch: null })
  expect(await (await agentOf(receiver)).call('get_issue', { id: 1 })).toContain(
    'cityOf in src/address.js is the same as in release 1.0.0.\n\nChanged: the template of src/Receipt.vue. It calls the failing code.',
  )
})

test.for([
  ['played no part is not blamed', 'order.total + order.delivery.city', null],
  ['dropped a check is still shown', 'order.delivery?.city', expect.objectContaining({ previousRelease: '1.0.0' })],
])('where an answer brought the bad value, a change that %s', async ([_what, before, change]) => {
  const receiver = await alerting()
  await ship(receiver, '1.0.0', before)
  const recording = recordingOf({ events: [answer('/api/cart', { order: { delivery: null } })] })
  const issue = await (await ship(receiver, '1.1.0', 'order.delivery.city'))(recording)
  expect(await receiver.get(issue)).toMatchObject({ cameFrom: { url: '/api/cart', path: 'order.delivery' }, change })
})
