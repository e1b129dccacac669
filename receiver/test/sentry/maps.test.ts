import { randomUUID } from 'node:crypto'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { withSourcesFromRoot } from '../../src/sentry/maps/restore.ts'
import { HOUR } from '../../src/time/units.ts'
import { testClock } from '../support/clock.ts'
import { bundleOf, ORG, sha1, zipOf } from './bundles.ts'
import { pageError, sentryReceiver } from './support.ts'

const SCRIPT = 'https://shop.example/assets/app.js'
const STORED = { state: 'ok', missingChunks: [] }

const mapOf = (name: string, more = {}) =>
  JSON.stringify({
    version: 3,
    sources: [`../../src/${name}.js`],
    sourcesContent: ['pay()'],
    mappings: 'AAAA',
    ...more,
  })

/** As the plugins send it: under the debug ID, and not the name that pages load it by. */
const renamed = (id: string, name: string, more = {}) =>
  bundleOf({ [`~/${id}-0.js`]: 'pay()', [`~/${id}-0.js.map`]: mapOf(name, more) }, id)

function errorIn(debug_id?: string, more = {}) {
  const debug_meta = debug_id && { images: [{ type: 'sourcemap', code_file: SCRIPT, debug_id }] }
  return pageError('Error', 'No', [{ filename: SCRIPT, lineno: 1, colno: 1 }], { debug_meta, ...more })
}

test('a debug ID finds the map of its own build, whatever the release, and never that of another', async () => {
  const { upload, take } = await sentryReceiver()
  const [older, newer] = [randomUUID(), randomUUID()]
  expect(await upload(await renamed(older, 'older', { file: 'app.js' }), { version: '1' })).toEqual(STORED)
  expect(await upload(await renamed(newer, 'newer', { file: 'app.js' }), { version: '1' })).toEqual(STORED)
  const frameOf = async (id?: string, release = '2') => (await take(errorIn(id, { release }))).frames[0]
  expect(await frameOf(older.toUpperCase())).toMatchObject({ file: 'src/older.js', code: { lines: ['pay()'] } })
  expect((await frameOf(newer)).file).toBe('src/newer.js')
  expect((await frameOf(undefined, '1')).file).toBe('src/newer.js')
  const unknown = randomUUID()
  expect((await frameOf(unknown, '1')).unmapped).toContain(`no map for debug ID ${unknown}`)
})

test('a map that comes late mends the reports with its debug ID, though it does not know its name', async () => {
  const { upload, take, report } = await sentryReceiver()
  const id = randomUUID()
  const early = await take(errorIn(id))
  await upload(await renamed(id, 'pay'))
  await expect.poll(async () => (await report(early.id)).frames[0].file).toBe('src/pay.js')
})

test('a bundle serves only the projects that it names', async () => {
  const { upload, take } = await sentryReceiver({ projects: { shop: {} } })
  const id = randomUUID()
  await upload(await renamed(id, 'pay'), { projects: ['default'] })
  expect((await take(errorIn(id))).frames[0].file).toBe(SCRIPT)
  await upload(await renamed(id, 'pay'), { projects: ['default', 'shop'] })
  expect((await take(errorIn(id))).frames[0].file).toBe('src/pay.js')
})

test.each([
  ['beside its script', { '~/assets/app.js': 'pay()', '~/assets/app.js.map': mapOf('pay'), '~/a.css.map': 'none' }],
  ['alone', { '~/assets/app.js.map': mapOf('pay') }],
  ['inline', { '~/assets/app.js': `pay()\n//# sourceMappingURL=data:application/json;base64,${btoa(mapOf('pay'))}` }],
])('with no debug ID, a map that comes %s goes by name and release', async (_how, files) => {
  const { upload, take } = await sentryReceiver()
  expect(await upload(await bundleOf(files), { version: '1' })).toEqual(STORED)
  expect((await take(errorIn(undefined, { release: '1' }))).frames[0].file).toBe('src/pay.js')
})

test.each([
  [
    ['../../src/a.js', '../../../ui/b.js', '\0helper', null],
    ['src/a.js', '../ui/b.js', '\0helper', null],
  ],
  [['../../node_modules/vue/c.js'], ['node_modules/vue/c.js']],
  [
    ['shop/./src/é.vue?1f', 'shop/src/é.vue'],
    ['webpack://shop/./src/é.vue?1f', 'webpack://shop/src/é.vue'],
  ],
  [['/./src/a.js'], ['webpack:///./src/a.js']],
  [
    ['src/a].js', 'webpack://shop/./b.js'],
    ['src/a].js', 'webpack://shop/./b.js'],
  ],
])('the sources %j get the names that our own plugins give them', async (sources, restored) => {
  const map = { names: ['sources'], sourcesContent: ['"sources":["../x"]'], sources }
  const bytes = Buffer.from(JSON.stringify(map, null, 1))
  expect(JSON.parse(`${withSourcesFromRoot(bytes)}`)).toEqual({ ...map, sources: restored })
})

test('missing chunks are asked for, and those of an unfinished upload expire', async () => {
  const clock = testClock()
  const { putChunk, assemble, expire } = await sentryReceiver({}, clock.now)
  const bundle = await renamed(randomUUID(), 'pay')
  const chunks = [bundle.subarray(0, 100), bundle.subarray(100)]
  await putChunk(chunks[0], { field: 'file', sent: chunks[0] })
  await expire()
  expect(await assemble(chunks)).toEqual({ state: 'not_found', missingChunks: [sha1(chunks[1])] })
  clock.advance(2 * HOUR)
  await putChunk(chunks[1])
  await expire()
  expect((await assemble(chunks)).missingChunks).toEqual([sha1(chunks[0])])
  await putChunk(chunks[0])
  expect(await assemble(chunks)).toEqual(STORED)
})

test('a bad chunk is refused with its cause', async () => {
  const { putChunk } = await sentryReceiver()
  const codeOf = async (options) => (await (await putChunk(Buffer.from('a'), options)).json()).error.code
  expect(await codeOf({ name: sha1(Buffer.from('b')) })).toBe('wrong_hash')
  expect(await codeOf({ sent: Buffer.from('not gzip') })).toBe('invalid_encoding')
  expect(await codeOf({ sent: gzipSync(Buffer.alloc(9_000_000)) })).toBe('body_too_large')
  expect(await codeOf({ field: 'other' })).toBe('invalid_body')
})

test('a bad bundle is refused with its cause, and an unreadable map costs the others nothing', async () => {
  const { upload, take } = await sentryReceiver()
  const good = await renamed(randomUUID(), 'pay')
  /** Changes a number at an offset in the zip's last record of a kind. */
  function forged(signature: string, offset: number, value: number, bytes: number): Buffer {
    const copy = Buffer.from(good)
    copy.writeUIntLE(value, copy.lastIndexOf(signature) + offset, bytes)
    return copy
  }
  const cases = [
    [Buffer.from('SYSB and then no zip at all'), 'not a zip file'],
    [good, 'do not have its checksum', { checksum: '0'.repeat(40) }],
    [await zipOf({ 'a.js': '' }), 'it has no manifest.json'],
    [await zipOf({ 'manifest.json': '{' }), 'manifest.json is not JSON'],
    [await zipOf({ 'manifest.json': '{"files":{"../a.js":{}}}' }), 'it has no ../a.js'],
    [forged('PK\x05\x06', 10, 10_001, 2), 'more than 10000 files'],
    [forged('PK\x01\x02', 24, 200_000_000, 4), 'is over the limit of'],
    [forged('PK\x01\x02', 24, 10, 4), 'too many bytes'],
  ]
  for (const [bundle, reason, more] of cases)
    expect(await upload(bundle, more)).toMatchObject({ state: 'error', detail: expect.stringContaining(reason) })

  const mixed = await bundleOf({ '~/bad.js.map': '{}', '~/assets/app.js.map': mapOf('pay') })
  expect((await upload(mixed)).detail).toBe(`bad.js: The map can't be read: it has no "mappings" text`)
  expect((await take(errorIn())).frames[0].file).toBe('src/pay.js')
})

test('a bundle whose map or manifest is made of tiny values is refused with its cause', async () => {
  const { upload } = await sentryReceiver()
  const zeros = (count) => `[${'0,'.repeat(count)}0]`
  const heavyMap = await bundleOf({ '~/a.js.map': `{"mappings":"","sources":${zeros(2_000_000)}}` })
  expect((await upload(heavyMap)).detail).toBe("a.js: The map can't be read: it has more than 1,000,000 JSON values")
  const heavyManifest = await zipOf({ 'manifest.json': `{"files":${zeros(200_000)}}` })
  expect((await upload(heavyManifest)).detail).toContain('manifest.json has more than 100000 values')
})

test('the tools are sent back to the address that they came by, and get refusals in their own form', async () => {
  const { url } = await sentryReceiver({ publicUrl: 'https://example.com/errors' })
  const ask = async (headers) =>
    (
      await fetch(`${url}${ORG}/chunk-upload/`, { headers: { authorization: `Bearer ${UPLOAD_TOKEN}`, ...headers } })
    ).json()
  expect((await ask({})).url).toBe(`${url}${ORG}/chunk-upload/`)
  expect((await ask({ 'x-forwarded-for': '192.0.2.1' })).url).toBe(`https://example.com/errors${ORG}/chunk-upload/`)
  expect((await ask({ 'x-forwarded-proto': 'https' })).url).toBe(`${url.replace('http', 'https')}${ORG}/chunk-upload/`)
  expect(await ask({ authorization: '', 'user-agent': 'sentry-cli/3.8.2' })).toEqual({
    detail: expect.stringContaining('Send the upload token'),
  })
})
