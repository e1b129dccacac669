import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { inspect, promisify } from 'node:util'
import { expect, onTestFinished, test, vi } from 'vitest'
import webpack from 'webpack'
import { uploadFolder } from '../../uploader/src/index.ts'
import { filesIn, folderOf, recordingLog } from '../../uploader/test/support/builds.ts'
import { receiverBehind } from '../../uploader/test/support/front.ts'
import { WitnessPlugin } from '../src/index.ts'

async function prepare(options = {}, { source = 'throw new Error(document.title)', plugins = [], ...more } = {}) {
  const front = await receiverBehind()
  const root = folderOf({ 'package.json': '{}', 'src/index.js': source })
  const printed = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => printed.mockRestore())
  const config = {
    mode: 'production' as const,
    context: root,
    optimization: { minimize: false },
    plugins: [new WitnessPlugin({ ...front.options, ...options }), ...plugins],
    ...more,
    output: { path: join(root, 'dist'), ...more.output },
  }
  return {
    ...front,
    root,
    config,
    build: () => promisify(webpack)(config),
    output: () => filesIn(join(root, 'dist')),
    log: () => printed.mock.calls.join('\n'),
  }
}

/** Reports an error at a built script's `throw`, as served under `path`, and gives its frame's file. */
async function fileAtThrow(receiver, script: string, path: string) {
  const line =
    readFileSync(script, 'utf8')
      .split('\n')
      .findIndex((text) => text.startsWith('throw')) + 1
  const stack = `Error: Boom\n    at https://shop.example/${path}:${line}:7`
  const [id] = await receiver.send({ message: 'Boom', release: '1.0', stack })
  return (await receiver.report(id)).frames[0].file
}

test.each(['source-map', 'inline-source-map', 'eval', false])('devtool: %s becomes hidden maps', async (devtool) => {
  const { build, output, stored, root } = await prepare({}, { devtool })
  await build()
  expect(output()).toEqual(['main.js'])
  expect(readFileSync(join(root, 'dist/main.js'), 'utf8')).not.toMatch(/sourceMappingURL|eval\(/)
  expect(await stored()).toEqual(['main.js'])
})

test('two builds that differ only in the query are both kept, and each is matched', async () => {
  const { build, config, stored, output, receiver } = await prepare({}, { output: { filename: '[name].js?v=1' } })
  await build()
  writeFileSync(join(config.context, 'src/second.js'), 'throw new Error(location.href)')
  await promisify(webpack)({
    ...config,
    entry: './src/second.js',
    output: { ...config.output, filename: '[name].js?v=2' },
  })
  expect(await stored()).toEqual(['main.js?v=1', 'main.js?v=2'])
  expect(output()).toEqual(['main.js'])

  const script = join(config.output.path, 'main.js')
  expect(await fileAtThrow(receiver, script, 'main.js?v=1')).toBe('src/index.js')
  expect(await fileAtThrow(receiver, script, 'main.js?v=2')).toBe('src/second.js')
})

test('scripts of one name from two compilers are told apart by their folders, or else left unmapped', async () => {
  const { config, stored, receiver } = await prepare()
  const context = folderOf({
    'package.json': '{}',
    'src/shop.js': 'throw new Error(1)',
    'src/admin.js': 'throw new Error(2)',
  })
  const compilers = ['shop', 'admin'].map((name) => ({
    ...config,
    context,
    entry: `./src/${name}.js`,
    output: { path: join(context, 'dist', name) },
  }))
  await promisify(webpack)(compilers)
  expect(await stored()).toEqual(['admin/main.js', 'shop/main.js'])

  const script = join(context, 'dist/shop/main.js')
  expect(await fileAtThrow(receiver, script, 'static/shop/main.js')).toBe('src/shop.js')
  expect(await fileAtThrow(receiver, script, 'admin/main.js')).toBe('src/admin.js')
  expect(await fileAtThrow(receiver, script, 'main.js')).toBe('https://shop.example/main.js')
})

test('the options are out of sight of tools that hash or print the configuration', () => {
  expect(inspect(new WitnessPlugin({ token: 'secret', release: '1.0' }), { showHidden: true })).toBe('WitnessPlugin {}')
})

test('a failed upload fails the build, and publishes no map', async () => {
  const { build, output } = await prepare({ token: 'wrong' })
  await expect(build()).rejects.toThrow(/main\.js: the receiver refused the token \(401\)/)
  expect(output()).toEqual(['main.js'])
})

test("with onError: 'warn' the build passes, and a later upload keeps the query", async () => {
  const { build, output, log, options, stored, root } = await prepare(
    { token: 'wrong', onError: 'warn' },
    { output: { filename: 'js/app.js?v=7' } },
  )
  expect((await build()).hasErrors()).toBe(false)
  expect(output()).toEqual(['js/app.js'])
  await uploadFolder(/kept in (.*)/.exec(log())![1], { ...options, root }, recordingLog())
  expect(await stored()).toEqual(['js/app.js?v=7'])
})

test('keepMaps leaves the maps, and the comments if they were asked for', async () => {
  const { build, output, root, stored } = await prepare({ keepMaps: true }, { devtool: 'source-map' })
  await build()
  expect(output()).toEqual(['main.js', 'main.js.map'])
  expect(readFileSync(join(root, 'dist/main.js'), 'utf8')).toContain('sourceMappingURL=main.js.map')
  expect(await stored()).toEqual(['main.js'])
})

test("an app's own SourceMapDevToolPlugin is followed, and its comments are warned of", async () => {
  const plugins = [new webpack.SourceMapDevToolPlugin({ filename: 'maps/[name].json' })]
  const { build, output, stored, log } = await prepare({}, { plugins })
  await build()
  expect(output()).toEqual(['main.js'])
  expect(await stored()).toEqual(['main.js'])
  expect(log()).toContain('main.js: a comment still names the deleted map')
})

test('a build with no maps warns, and names the setting', async () => {
  const noMaps = { apply: (compiler) => void (compiler.options.devtool = false) }
  const { build, log } = await prepare({}, { plugins: [noMaps] })
  await build()
  expect(log()).toMatch(/no source maps.*devtool/)
})

test('a build with errors uploads nothing, and leaves nothing behind', async () => {
  const { build, requests, root } = await prepare({}, { source: "import './missing.js'" })
  expect((await build()).hasErrors()).toBe(true)
  expect(requests).toEqual([])
  expect(filesIn(root)).toEqual(['package.json', 'src/index.js'])
})

test('a build in development mode keeps its maps, and uploads nothing', async () => {
  const { build, requests, output } = await prepare({}, { mode: 'development', devtool: 'source-map' })
  await build()
  expect(output()).toEqual(['main.js', 'main.js.map'])
  expect(requests).toEqual([])
})

test('watch mode uploads nothing, and deletes nothing', async () => {
  const { config, requests, output } = await prepare({}, { devtool: 'source-map' })
  let watching
  await new Promise((resolve) => (watching = webpack(config).watch({}, resolve)))
  await new Promise((resolve) => watching.close(resolve))
  expect(output()).toEqual(['main.js', 'main.js.map'])
  expect(requests).toEqual([])
})
