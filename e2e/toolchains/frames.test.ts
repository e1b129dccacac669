import { afterAll, beforeAll, expect, test } from 'vitest'
import { openBrowsers } from '../frames/browsers.ts'
import { findMistakes, send, upload } from '../frames/expect-exact.ts'
import { fixtures, prepareShop } from '../frames/shop.ts'
import { startReceiver } from '../support/receiver.ts'
import { createApp, type Toolchain } from './support.ts'

const SHOPS: [Toolchain, folders: string[], args: string[]][] = [
  ['cli4-vue2', ['vue2', 'cli'], []],
  ['cli5-vue2', ['vue2', 'setup', 'typescript', 'cli'], ['--no-module']],
  ['cli5-vue3', ['vue3', 'setup', 'typescript', 'cli'], ['--no-module']],
  ['vite5-vue3', ['vue3', 'setup', 'typescript', 'vite-vue3'], []],
  ['vite7-vue2', ['vue2', 'setup', 'typescript', 'vite-vue2'], []],
]

let receiver: Awaited<ReturnType<typeof startReceiver>>
let browsers: Awaited<ReturnType<typeof openBrowsers>>

beforeAll(async () => {
  ;[receiver, browsers] = await Promise.all([startReceiver(), openBrowsers()])
})
afterAll(() => Promise.all([receiver.stop(), browsers.close()]))

test.each(SHOPS)('%s: each fault has exact frames and one issue', async (toolchain, folders, args) => {
  const app = await createApp(toolchain, ...fixtures('common', ...folders))
  const faults = prepareShop(app.root)
  await app.build({ args })
  await upload(receiver, app.root, toolchain, '1.0.0')

  const sent = await send(receiver, await browsers.throwAll(app.dist, faults), toolchain, '1.0.0')
  expect(sent.length).toBeGreaterThan(100)
  expect(await findMistakes(receiver, sent)).toEqual([])
})
