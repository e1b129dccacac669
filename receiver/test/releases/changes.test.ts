import { applyPatch } from 'diff'
import { expect, test } from 'vitest'
import { agentOf } from '../mcp/support.ts'
import { API, hashOf, releasesReceiver } from './support.ts'

async function changesReceiver() {
  const receiver = await releasesReceiver()

  /** Uploads a map for each set of files. Gives a function that asks for the release's changes. */
  async function ship(release: string, ...chunks: Record<string, string | null>[]) {
    const artifacts = []
    for (const [index, files] of chunks.entries()) {
      const map = JSON.stringify({
        version: 3,
        sources: Object.keys(files),
        sourcesContent: Object.values(files),
        mappings: '',
      })
      await Promise.all([receiver.put('script', 'run()'), receiver.put('map', map)])
      const hints = { mapFolder: '.', paths: {} }
      artifacts.push({ path: `${index}.js`, scriptHash: hashOf('run()'), mapHash: hashOf(map), hints })
    }
    await receiver.offer({ environment: 'production', release, artifacts })
    return () => changesOf(release)
  }

  async function changesOf(release: string) {
    const { id } = (await receiver.list()).find(({ name }) => name === release)
    return receiver.get(`${API}/releases/${id}/changes`)
  }
  return { ...receiver, ship, changesOf }
}

const lines = (count: number, word: string) =>
  Array.from({ length: count }, (_, index) => `${word}(${index})\n`).join('')

test("a release lists the app's files that it added, removed or changed, with diffs", async () => {
  const { ship } = await changesReceiver()
  const shared = { 'src/money.js': 'round()\n' }
  const cart = lines(20, 'add')
  const others = (text: string) => ({ 'node_modules/vue/index.js': text, 'src/logo.svg': text })
  await ship('1.0.0', shared, { 'src/cart.js': cart, 'src/old.js': 'old()\n', 'src/same.js': 'a()\n', ...others('a') })
  const changed = cart.replace('add(10)', 'drop(10)')
  const later = { 'src/cart.js': changed, 'src/new.js': 'a()\nb()\n', 'src/same.js': '  a()\r\n', ...others('b') }
  const changes = await (await ship('1.1.0', shared, { ...later, ...shared }))()

  expect(changes).toMatchObject({ release: '1.1.0', previousRelease: '1.0.0', reason: null, unknownFiles: 0 })
  expect(changes.files).toMatchObject([
    { file: 'src/cart.js', status: 'changed', addedLines: 1, removedLines: 1, omittedLines: 0 },
    { file: 'src/new.js', status: 'added', addedLines: 2, removedLines: 0 },
    { file: 'src/old.js', status: 'removed', addedLines: 0, removedLines: 1 },
  ])
  expect(applyPatch(cart, changes.files[0].diff)).toBe(changed)
})

test('where it cannot tell, it says why', async () => {
  const { ship, send, changesOf, request } = await changesReceiver()
  expect((await (await ship('1.0.0', { 'src/a.js': 'a()' }))()).reason).toBe(
    'There is no earlier release with source maps.',
  )
  expect((await (await ship('1.1.0', { 'src/a.js': null }))()).reason).toBe(
    'The source maps do not hold the text of the files.',
  )
  await send({ message: 'Oops', release: '1.2.0' })
  expect((await changesOf('1.2.0')).reason).toBe('This release has no source maps.')
  for (const id of ['99', 'x']) expect((await request('GET', `${API}/releases/${id}/changes`)).status).toBe(404)
})

test('a large release is cut to the limits, and to what an agent can take', async () => {
  const receiver = await changesReceiver()
  const files = (word: string) =>
    Object.fromEntries(Array.from({ length: 210 }, (_, index) => [`src/${100 + index}.js`, lines(150, word)]))
  await receiver.ship('1.0.0', files('before'))
  const changes = await (await receiver.ship('1.1.0', files('after')))()
  expect([changes.files.length, changes.omittedFiles]).toEqual([200, 10])
  expect(changes.files[0].omittedLines).toBeGreaterThan(90)
  expect(changes.files.at(-1)).toMatchObject({ addedLines: 150, diff: null, omittedLines: 300 })

  const { call } = await agentOf(receiver)
  const all = await call('get_release_changes', { release: '1.1.0' })
  expect(all).toMatch(/- `src\/100.js`: changed, \+150 -150[^]*```diff\n--- a\/src\/100.js/)
  const one = await call('get_release_changes', { file: 'apps/shop/src/250.js' })
  expect(one).toContain('+after(0)')
  for (const text of [all, one]) expect(Buffer.byteLength(text)).toBeLessThan(7500)
})
