import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build, createBuilder, createLogger, createServer } from 'vite'
import { expect, onTestFinished, test, vi } from 'vitest'
import { SHIFTS } from '../../e2e/support/shift.mjs'
import { uploadFolder } from '../../uploader/src/index.ts'
import { filesIn, folderOf, mapText, recordingLog } from '../../uploader/test/support/builds.ts'
import { receiverBehind } from '../../uploader/test/support/front.ts'
import { witness } from '../src/index.ts'

const APP = {
  'package.json': '{}',
  'index.html': '<head></head><script type="module" src="/src/main.js"></script>',
  'src/main.js': 'throw new Error(document.title)',
}

async function prepare(options = {}, { files = {}, plugins = [], build = {} } = {}) {
  const front = await receiverBehind()
  const root = folderOf({ ...APP, ...files })
  const log = recordingLog()
  const config = {
    root,
    configFile: false as const,
    logLevel: 'silent' as const,
    customLogger: { ...createLogger('silent'), info: log.info, warn: log.warn },
    plugins: [witness({ ...front.options, ...options }), ...plugins],
    build: { modulePreload: false, rolldownOptions: { output: { entryFileNames: 'main.js' } }, ...build },
  }
  return { ...front, root, log, config, output: () => filesIn(join(root, 'dist')) }
}

test('a failed upload fails the build, and the maps are neither published nor lost', async () => {
  const { config, output, root } = await prepare({ token: 'wrong' })
  await expect(build(config)).rejects.toThrow(/main\.js: the receiver refused the token \(401\)/)
  expect(output()).toEqual(['index.html', 'main.js'])
  expect(filesIn(join(root, '.witness-maps'))).toContainEqual(expect.stringMatching(/main\.js\.map$/))
})

test("with onError: 'warn' the build passes, and the folder that it names uploads later, from anywhere", async () => {
  const { config, output, log, options, receiver, root } = await prepare({ token: ' ', onError: 'warn' })
  await build(config)
  expect(output()).toEqual(['index.html', 'main.js'])
  expect(log.warnings).toEqual([expect.stringContaining('WITNESS_UPLOAD_TOKEN')])

  const [, folder, endpoint] = /vue-witness upload (\S+) --endpoint (\S+)/.exec(log.warnings[0])!
  await uploadFolder(folder, { root: folderOf({}), endpoint, token: options.token }, log)
  const [id] = await receiver.send({
    message: 'Boom',
    release: '1.0',
    stack: 'Error: Boom\n    at https://shop.example/main.js:1:7',
  })
  expect((await receiver.report(id)).frames).toMatchObject([{ file: 'src/main.js', line: 1 }])
  expect(log.infos.at(-1)).toContain('release 1.0, environment production')
  expect(existsSync(join(root, '.witness-maps'))).toBe(false)
})

test('keepMaps leaves the maps in the output, and the log says so', async () => {
  const { config, output, stored, log } = await prepare({ keepMaps: true })
  await build(config)
  expect(log.infos.at(-1)).toContain('The maps stay in the output')
  expect(output()).toEqual(['index.html', 'main.js', 'main.js.map'])
  expect(await stored()).toEqual(['main.js'])
})

test('a map under another name is paired, and one that the app imports as data stays', async () => {
  const files = { 'src/main.js': "import url from './sample.map?url'; fetch(url)", 'src/sample.map': mapText('sample') }
  const names = { entryFileNames: 'main.js', assetFileNames: '[name][extname]', sourcemapFileNames: 'maps/[name].json' }
  const { config, output, stored } = await prepare(
    {},
    { files, build: { assetsInlineLimit: 0, rolldownOptions: { output: names } } },
  )
  await build(config)
  expect(output()).toEqual(['index.html', 'main.js', 'sample.map'])
  expect(await stored()).toEqual(['main.js'])
})

test('the maps of an earlier build in the same folder stay', async () => {
  const files = { 'dist/old.js': 'old()', 'dist/old.js.map': mapText('old') }
  const { config, output } = await prepare({}, { files, build: { emptyOutDir: false } })
  await build(config)
  expect(output()).toEqual(['index.html', 'main.js', 'old.js', 'old.js.map'])
})

test('a build in which another plugin turns maps off warns, and names the setting', async () => {
  const noMaps = { name: 'no-maps', outputOptions: (options) => ({ ...options, sourcemap: false }) }
  const { config, log } = await prepare({}, { plugins: [noMaps] })
  await build(config)
  expect(log.warnings).toEqual([expect.stringMatching(/no source maps.*build\.sourcemap/)])
})

test('the client and server of one build are both uploaded', async () => {
  const { config, stored, root } = await prepare()
  const server = { outDir: 'server', ssr: 'src/main.js', rolldownOptions: { output: { entryFileNames: 'server.js' } } }
  const builder = await createBuilder({ ...config, builder: {}, environments: { client: {}, ssr: { build: server } } })
  await Promise.all(Object.values(builder.environments).map((environment) => builder.build(environment)))
  expect(await stored()).toEqual(['main.js', 'server.js'])
  expect(filesIn(root).filter((name) => name.endsWith('.map'))).toEqual([])
})

test('a build that fails uploads nothing, and shows its own error', async () => {
  const { config, requests } = await prepare({}, { files: { 'src/main.js': "import './missing.js'" } })
  await expect(build(config)).rejects.toThrow('missing.js')
  expect(requests).toEqual([])
})

test('watch mode makes no maps and uploads nothing', async () => {
  const { config, requests, output } = await prepare({}, { build: { watch: {} } })
  const watcher = await build(config)
  await new Promise((resolve) => watcher.on('event', ({ code }) => code === 'END' && resolve()))
  await watcher.close()
  expect(output()).toEqual(['index.html', 'main.js'])
  expect(requests).toEqual([])
})

test('watch mode says so when it leaves the maps that the app asked for', async () => {
  const { config, log } = await prepare({}, { build: { watch: {}, sourcemap: true } })
  const watcher = await build(config)
  await new Promise((resolve) => watcher.on('event', ({ code }) => code === 'END' && resolve()))
  await watcher.close()
  expect(log.warnings).toEqual([expect.stringMatching(/watch mode, so nothing is uploaded .* holds source maps/)])
})

test('a build that is not written says so when it hands back maps', async () => {
  const { config, log, requests } = await prepare({}, { build: { write: false, sourcemap: true } })
  await build(config)
  expect(requests).toEqual([])
  expect(log.warnings).toEqual([expect.stringContaining('build.write is false')])
})

test.each(['inline', true])('the output option sourcemap: %s gives hidden maps too', async (sourcemap) => {
  const output = { entryFileNames: 'main.js', sourcemap }
  const { config, log, root, stored } = await prepare({}, { build: { rolldownOptions: { output } } })
  await build(config)
  expect(readFileSync(join(root, 'dist/main.js'), 'utf8')).not.toContain('sourceMappingURL')
  expect(await stored()).toEqual(['main.js'])
  expect(log.warnings).toEqual([])
})

test.each(['staging', 'development'])('a build in %s mode is uploaded and tagged, and has no maps', async (mode) => {
  const { config, output, root, stored } = await prepare()
  await build({ ...config, mode })
  expect(output()).toEqual(['index.html', 'main.js'])
  expect(readFileSync(join(root, 'dist/index.html'), 'utf8')).toContain('<meta name="witness-release" content="1.0">')
  expect(await stored()).toEqual(['main.js'])
})

test('an inline map that a later plugin insists on fails the build, and its script goes', async () => {
  const inline = { name: 'inline', enforce: 'post', outputOptions: (output) => ({ ...output, sourcemap: 'inline' }) }
  const { config, output, requests } = await prepare({ onError: 'warn' }, { plugins: [inline] })
  await expect(build(config)).rejects.toThrow('main.js: an inline map publishes the source')
  expect(output()).toEqual(['index.html'])
  expect(requests).toEqual([])
})

test("no map stays in the output when another plugin's hook throws before the maps are taken", async () => {
  const writeBundle = { order: 'pre', sequential: true, handler: () => Promise.reject(new Error('Out of space')) }
  const { config, output, requests } = await prepare({}, { plugins: [{ name: 'broken', writeBundle }] })
  await expect(build(config)).rejects.toThrow('Out of space')
  expect(output()).toEqual(['index.html', 'main.js'])
  expect(requests).toEqual([])
})

test('no map stays in the output when the maps have nowhere to wait', async () => {
  const { config, output, root } = await prepare()
  writeFileSync(join(root, '.witness-maps'), '')
  vi.stubEnv('TMPDIR', join(root, 'missing'))
  onTestFinished(() => void vi.unstubAllEnvs())
  await expect(build(config)).rejects.toThrow('ENOENT')
  expect(output()).toEqual(['index.html', 'main.js'])
})

const ORDERS = {
  'src/main.js': "import { show } from './orders.js'\nimport './debug.js'\nwindow.onclick = show",
  'src/orders.js': 'export function show(event) {\n  alert(event.target.title)\n}',
  'src/debug.js': 'const DEBUG = false\nif (DEBUG) console.log(window.state.orders)',
}

test.each([
  [
    'a file',
    { transform: (code, id) => (id.endsWith('orders.js') ? { code: `\n${code}`, map: { mappings: '' } } : null) },
  ],
  ['a whole script', { renderChunk: (code) => ({ code: `\n${code}`, map: { mappings: '' } }) }],
])('a plugin that drops the map of %s is warned of, in one line', async (_what, hooks) => {
  const { config, log } = await prepare({}, { files: ORDERS, plugins: [{ name: 'careless', ...hooks }] })
  await build(config)
  expect(log.warnings).toEqual([expect.stringMatching(/^.* Errors in src.orders\.js will have no true line: .*$/)])
})

const PARCEL = `import { track } from './orders.js'

export const rowsOf = (parcel) => [
  parcel.sender.city,
  parcel.stops.first,
  parcel.stops.last,
  track(parcel),
  track(parcel.next),
]
window.onclick = rowsOf`

test.each(['down', 'up'])('a plugin that shifts a map %s is named, and frames get their true lines', async (shift) => {
  const files = { 'src/main.js': PARCEL, 'src/orders.js': 'export const track = window.track' }
  const { config, log, root, receiver } = await prepare({}, { files, plugins: [SHIFTS[shift]] })
  await build(config)
  expect(log.warnings).toEqual([
    expect.stringMatching(/The source map of src.main\.js is shifted.*: a plugin or loader/),
  ])

  const script = readFileSync(join(root, 'dist/main.js'), 'utf8')
  const columns = [
    script.indexOf('stops'),
    script.lastIndexOf('stops'),
    ...Array.from(script.matchAll(/\b\w\(\w/g), ({ index }) => index),
  ]
  const stack = columns.map((column) => `@https://shop.example/main.js:1:${column + 1}`).join('\n')
  const [id] = await receiver.send({ message: 'Boom', release: '1.0', stack })
  expect((await receiver.report(id)).frames.map(({ line }) => line)).toEqual([5, 6, 7, 8])
})

test('a file whose code is shaken out of the build is not warned of', async () => {
  const { config, log } = await prepare({}, { files: ORDERS })
  await build(config)
  expect(log.warnings).toEqual([])
})

test('the dev server is left alone', async () => {
  const { config } = await prepare()
  const server = await createServer({ ...config, server: { middlewareMode: true, ws: false } })
  onTestFinished(() => server.close())
  expect(server.config.plugins.map(({ name }) => name)).not.toContain('vue-witness')
})

test('a misspelt option is refused at once', () => {
  expect(() => witness({ keepMap: true })).toThrow('"keepMap" is not an option')
  expect(() => witness({ onError: 'ignore' })).toThrow(`"onError" must be 'fail' or 'warn'`)
})
