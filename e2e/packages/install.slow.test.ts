import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { ROOT } from '../../scripts/run.mjs'
import { UPLOAD_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'
import { startInbox } from '../support/inbox.ts'
import { startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'
import { serveSite } from '../support/site.ts'
import { asLightPackages, createConsumer, exec, FIXTURES, pack, pinned } from './consumer.ts'

const NO_COMPILER = { CC: 'false', CXX: 'false' }
const APP_PACKAGES = pinned('vue', 'vite', '@vitejs/plugin-vue', '@types/node')
const COMMIT = ['-c', 'user.name=test', '-c', 'user.email=test@shop.example', 'commit', '--no-gpg-sign', '-m', 'Test']

/** A repository of the working tree, so that uncommitted changes are tested too. */
async function commitWorkingTree() {
  const repository = scratchFolder()
  const git = (...args: string[]) => exec(ROOT, 'git', ['--git-dir', repository, '--work-tree', ROOT, ...args])
  await exec(repository, 'git', ['init', '--bare'])
  await git('add', '--all')
  await git(...COMMIT)
  return `git+${pathToFileURL(repository)}`
}

async function installFrom(spec: string) {
  const app = createConsumer()
  await app.install([spec, ...APP_PACKAGES], NO_COMPILER)
  app.copy('app')
  return app
}

async function expectMainJob(app: { root: string }, receiverRoot = app.root) {
  const inbox = await startInbox()
  onTestFinished(() => inbox.close())
  const receiver = await startReceiver({ cli: join(receiverRoot, 'node_modules/.bin/vue-witness'), env: inbox.env })
  onTestFinished(async () => void (await receiver.stop()))

  const env = { WITNESS_ENDPOINT: receiver.url, WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN, VITE_ENDPOINT: receiver.url }
  await exec(app.root, process.execPath, ['node_modules/vite/bin/vite.js', 'build'], env)
  const site = await serveSite(join(app.root, 'dist'))
  onTestFinished(() => site.close())
  const browser = await launchChromium()
  onTestFinished(() => browser.close())

  const page = await browser.newPage()
  await page.goto(site.url)
  await page.getByRole('button', { name: 'Check out' }).click()
  const { text } = await inbox.next()
  expect(text).toContain('src/App.vue:5')
  expect(text).toContain('alert(cart.items.length)')

  await page.goto(receiver.url)
  await expect.poll(() => page.getByRole('button', { name: 'Sign in' }).count()).toBe(1)
}

describe('vue-witness, installed from its tarball', () => {
  let app: ReturnType<typeof createConsumer>
  beforeAll(async () => {
    app = await installFrom((await pack('.')).tarball)
  })

  test('mails the source line of an error, and serves the dashboard', () => expectMainJob(app))

  test.each([
    ['plugin', 'createWitness'],
    ['node', 'createWitness'],
    ['vite-plugin', 'witness'],
    ['webpack-plugin', 'WitnessPlugin'],
    ['receiver', 'startReceiver'],
  ])('vue-witness/%s loads by import and by require', async (entry, name) => {
    const [imported, required] = await app.exportsOf(`vue-witness/${entry}`)
    expect(imported).toContain(name)
    expect(required).toEqual(imported)
  })

  test('vue-witness/nuxt is the Nuxt module, and holds its client', async () => {
    expect(await app.nuxtModuleOf('vue-witness/nuxt')).toMatchObject({ configKey: 'witness' })
    expect(existsSync(join(app.root, 'node_modules/vue-witness/nuxt/dist/client/node.js'))).toBe(true)
  })

  test.each(['import', 'require'])('a receiver from %s() stores a report and serves the dashboard', async (load) => {
    const code = `(async () => {
      const { startReceiver } = await ${load}('vue-witness/receiver')
      const { url, close } = await startReceiver({ port: 0, logLevel: 'silent' })
      const sent = await fetch(url + '/api/projects/default/reports', { method: 'POST', body: '{"message":"hi"}' })
      console.log(sent.status + ' ' + (await fetch(url)).status)
      await close()
    })()`
    expect(await exec(app.root, process.execPath, ['--eval', code])).toBe('202 200\n')
  })

  test('has types that a TypeScript project can use', async () => {
    const source = ['apps.ts', 'receiver.ts'].map((file) => readFileSync(join(FIXTURES, 'types', file), 'utf8'))
    await expect(app.checkTypes(source.join('\n'))).resolves.toBeUndefined()
  })

  test('vue-witness/plugin builds under webpack 4, which reads neither `exports` nor `?.`', async () => {
    const tools = createConsumer()
    await tools.install(['webpack@4.47.0', '--omit=optional'])
    const entry = join(app.root, 'old.js')
    writeFileSync(entry, `import * as client from 'vue-witness/plugin'\nconsole.log(typeof client.createWitness)`)
    const config = JSON.stringify({ mode: 'none', entry, output: { path: tools.root } })
    const build = `require('webpack')(${config}, (error, stats) => console.log(error ?? stats.toString('errors-warnings')))`
    expect((await exec(tools.root, process.execPath, ['--eval', build])).trim()).toBe('')
    expect(await exec(tools.root, process.execPath, ['main.js'])).toBe('function\n')
  })
})

test('vue-witness, installed from a git URL, mails the source line of an error', async () => {
  await expectMainJob(await installFrom(await commitWorkingTree()))
})

test("a teammate's clone of an app that followed the README installs, builds and mails its line", async () => {
  const readme = readFileSync(join(ROOT, 'README.md'), 'utf8')
  const commandsWith = (text: string) =>
    [...readme.matchAll(/```sh\n([^`]*)```/g)].find(([, code]) => code.includes(text))![1]
  const home = scratchFolder()
  const [clone, mine, theirs] = ['vue-witness', 'shop', 'elsewhere/shop'].map((path) => join(home, path))
  const npm = { ...NO_COMPILER, npm_config_prefer_offline: 'true', npm_config_audit: 'false' }
  mkdirSync(clone)
  for (const folder of ['.', 'plugin', 'vite-plugin']) {
    const { tarball } = await pack(folder)
    cpSync(tarball, join(clone, basename(tarball)))
  }
  await exec(home, 'sh', ['-ec', commandsWith('vue-witness serve').split('\n')[0]], npm)

  cpSync(join(FIXTURES, 'app'), mine, { recursive: true })
  for (const file of ['vite.config.mjs', 'src/main.js'].map((path) => join(mine, path)))
    writeFileSync(file, asLightPackages(readFileSync(file, 'utf8')))
  writeFileSync(join(mine, '.gitignore'), 'node_modules\n*.tgz\n')
  const start = `git init && npm init -y && npm pkg set type=module && npm install ${APP_PACKAGES.join(' ')}`
  await exec(mine, 'sh', ['-ec', `${start}\n${commandsWith('vendor')}\ngit add .\ngit ${COMMIT.join(' ')}`], npm)
  await exec(home, 'git', ['clone', mine, theirs])
  for (const folder of [clone, mine]) rmSync(folder, { recursive: true })

  await exec(theirs, 'npm', ['ci'], npm)
  await expectMainJob({ root: theirs }, join(home, 'witness'))
})
