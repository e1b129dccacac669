import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { buildReads, type BuiltApp } from '../frames/scoring/build-reads.ts'
import {
  listMisses,
  MAX_WRONG_SHARE,
  MIN_NAMED_SHARE,
  MIN_RIGHT_SHARE,
  scoreReads,
  shareOf,
} from '../frames/scoring/score.ts'
import { openBrowsers } from '../frames/browsers.ts'
import { findMistakes, send, upload } from '../frames/expect-exact.ts'
import { prepareShop, type Fault } from '../frames/shop.ts'
import { findMisnamed, listSlips } from '../frames/slips.ts'
import { OPTIMIZE_LATE } from '../support/optimize-late.ts'
import { startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { SHOPS } from './shops.ts'
import { createApp, ownFixtures } from './support.ts'

let browsers: Awaited<ReturnType<typeof openBrowsers>>
beforeAll(async () => {
  browsers = await openBrowsers()
  return () => browsers.close()
})

describe.each(SHOPS.map((shop) => [shop.name, shop] as const))('%s', (_name, shop) => {
  const root = scratchFolder()
  let receiver: Awaited<ReturnType<typeof startReceiver>>, built: BuiltApp, faults: Fault[]

  beforeAll(async () => {
    receiver = await startReceiver({ env: OPTIMIZE_LATE })
    const app = await createApp(shop.toolchain, ...shop.folders)
    faults = prepareShop(app.root)
    built = await buildReads({ folder: app.root, build: shop.build, source: 'src', dist: 'dist' }, root, receiver.url)
  })
  afterAll(() => receiver.stop())

  test('at least 99% of failed reads get their line and 95% their finding, and at most 0.2% a wrong one', async () => {
    expect(built.reads.length).toBeGreaterThan(Math.max(250, 0.95 * built.built))
    const scored = await scoreReads(receiver, root, built)
    const misses = listMisses(scored).join('\n')
    expect(shareOf(scored, 'right'), misses).toBeGreaterThanOrEqual(MIN_RIGHT_SHARE)
    expect(shareOf(scored, 'wrong'), misses).toBeLessThanOrEqual(MAX_WRONG_SHARE)
    expect(shareOf(scored, 'named'), misses).toBeGreaterThanOrEqual(MIN_NAMED_SHARE)
    expect(shareOf(scored, 'misnamed'), misses).toBeLessThanOrEqual(MAX_WRONG_SHARE)
  })

  test('the build warns of nothing', () => {
    expect(built.warnings).toEqual([])
  })

  if (shop.inBrowsers) {
    test('each fault that browsers throw has exact frames and one issue', async () => {
      await upload(receiver, root, 'production', '1.0.0')
      const sent = await send(receiver, await browsers.throwAll(join(root, 'dist'), faults), 'production', '1.0.0')
      expect(sent.length).toBeGreaterThan(100)
      expect(await findMistakes(receiver, sent)).toEqual([])
    })

    test('each slip that browsers throw has its finding', async () => {
      await upload(receiver, root, 'slips', '1')
      const sent = await send(receiver, await browsers.throwAll(join(root, 'dist'), listSlips(root)), 'slips', '1')
      expect(sent.length).toBeGreaterThan(100)
      expect(await findMisnamed(receiver, sent)).toEqual([])
    })
  }
})

test.each([
  ['vite4-vue3', 'coarse'],
  ['vite8-vue3', 'down'],
] as const)(
  'under %s, a plugin that shifts the maps (%s) is named, and gives no wrong line',
  async (toolchain, shift) => {
    const shop = SHOPS.find((one) => one.toolchain === toolchain)!
    const receiver = await startReceiver({ env: OPTIMIZE_LATE })
    onTestFinished(() => receiver.stop())
    const app = await createApp(toolchain, ...shop.folders, ...ownFixtures('reads-shifted'))
    cpSync(join(import.meta.dirname, '../support/shift.mjs'), join(app.root, 'shift.mjs'))
    prepareShop(app.root)
    const root = scratchFolder()
    const build = `SHIFT=${shift} ${shop.build}`
    const built = await buildReads({ folder: app.root, build, source: 'src', dist: 'dist' }, root, receiver.url)
    expect(built.warnings).toEqual([expect.stringMatching(/The source map of src\/.* is shifted/)])

    const scored = await scoreReads(receiver, root, built)
    const misses = listMisses(scored).join('\n')
    expect(shareOf(scored, 'right'), misses).toBeGreaterThan(0.98)
    expect(shareOf(scored, 'wrong') + shareOf(scored, 'misnamed'), misses).toBe(0)
  },
)
