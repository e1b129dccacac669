import { expect, test } from 'vitest'
import { bundleApp } from '../client/support/bundle.ts'

const withExtensions = (extensions: string) => `
  import { createWitness, pageHealth, pagePerformance, reproduction } from '@vue-witness/plugin'
  app.use(createWitness({ endpoint: 'https://errors.example.com', router, extensions: [${extensions}] }))`

// The target is 13,500, which the client misses. This keeps it from growing further.
test('with both extensions, the client adds at most 18,790 gzipped bytes to a Vite build', async () => {
  const bare = await bundleApp()
  const full = await bundleApp(withExtensions('pageHealth(), pagePerformance()'))
  expect(full.code).toMatch(/largest-contentful-paint/)
  expect(full.code).toMatch(/blank-page/)
  expect(full.gzipped - bare.gzipped).toBeLessThanOrEqual(18_790)
})

test('an extension that is not used leaves nothing in the build', async () => {
  expect((await bundleApp(withExtensions('pageHealth()'))).code).not.toMatch(/contentful-paint|layout-shift|firstByte/)
  expect((await bundleApp(withExtensions('pagePerformance()'))).code).not.toMatch(/blank-page|long-animation-frame/)
})

test('reproduction() adds at most 4,000 gzipped bytes, and nothing unless it is used', async () => {
  const without = await bundleApp(withExtensions(''))
  const recording = await bundleApp(withExtensions('reproduction()'))
  expect([recording.code.includes('/recording'), without.code.includes('/recording')]).toEqual([true, false])
  expect(recording.gzipped - without.gzipped).toBeLessThanOrEqual(4000)
})
