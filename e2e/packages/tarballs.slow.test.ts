import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { publint } from 'publint'
import { formatMessage } from 'publint/utils'
import { beforeAll, describe, expect, test } from 'vitest'
import { ROOT } from '../../scripts/run.mjs'
import { asLightPackages, createConsumer, exec, FIXTURES, pack, pinned } from './consumer.ts'

const LIGHT = ['plugin', 'vite-plugin', 'webpack-plugin', 'nuxt']
const packed: Record<string, Awaited<ReturnType<typeof pack>>> = {}

beforeAll(async () => {
  for (const folder of ['.', ...LIGHT]) packed[folder] = await pack(folder)
})

describe.each(['.', ...LIGHT])('the package in %s', (folder) => {
  test('is clean under publint', async () => {
    const tarball = new Uint8Array(readFileSync(packed[folder].tarball)).buffer
    const { messages, pkg } = await publint({ pack: { tarball }, level: 'warning' })
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([])
  })

  test('has types that resolve, by Are the Types Wrong', async () => {
    const attw = (...flags: string[]) =>
      exec(ROOT, 'node_modules/.bin/attw', [packed[folder].tarball, '--no-definitely-typed', ...flags])
    // Nuxt loads its modules as ESM, and the bundles for a script tag are no modules.
    const nuxt = { '.': './nuxt', nuxt: '.' }[folder]
    const excluded = [nuxt ?? [], './dist/witness.iife.js', './dist/snippet.iife.js'].flat()
    await expect(attw('--exclude-entrypoints', ...excluded)).resolves.toContain('No problems found')
    if (nuxt) await expect(attw('--profile', 'esm-only', '--entrypoints', nuxt)).resolves.toContain('bundler')
  })

  test('holds its licence, README and build, and no source or test', () => {
    const { files } = packed[folder]
    expect(files).toEqual(expect.arrayContaining(['LICENSE', 'README.md']))
    expect(
      files.filter((file) => !/(^|\/)(dist\/[^.].*|LICENSE|README\.md|package\.json|plugin\/index\.js)$/.test(file)),
    ).toEqual([])
  })
})

describe('the light packages, installed from their tarballs', () => {
  const app = createConsumer()
  beforeAll(() => app.install(LIGHT.map((folder) => packed[folder].tarball)))

  test('bring no server dependency and no install script', () => {
    const { packages } = JSON.parse(readFileSync(join(app.root, 'package-lock.json'), 'utf8'))
    const names = Object.keys(packages).map((path) => path.replace(/.*node_modules\//, ''))
    expect(names).toContain('@vue-witness/plugin')
    expect(names.filter((name) => /koa|sqlite|kysely|^pg|nodemailer|pino|^nuxt$|^vue-witness$/.test(name))).toEqual([])
    expect(Object.keys(packages).filter((path) => packages[path].hasInstallScript)).toEqual([])
  })

  test.each([
    ['@vue-witness/plugin', 'createWitness'],
    ['@vue-witness/plugin/node', 'createWitness'],
    ['@vue-witness/vite-plugin', 'witness'],
    ['@vue-witness/webpack-plugin', 'WitnessPlugin'],
  ])('%s loads by import and by require', async (specifier, name) => {
    const [imported, required] = await app.exportsOf(specifier)
    expect(imported).toContain(name)
    expect(required).toEqual(imported)
  })

  test('@vue-witness/nuxt loads with no Nuxt and no other package of ours', async () => {
    const alone = createConsumer()
    await alone.install([packed.nuxt.tarball])
    expect(await alone.nuxtModuleOf('@vue-witness/nuxt')).toMatchObject({ configKey: 'witness' })
  })

  test('have types that a TypeScript project can use', async () => {
    await app.install(pinned('vue', 'vite', 'webpack', '@types/node'))
    const source = asLightPackages(readFileSync(join(FIXTURES, 'types/apps.ts'), 'utf8'))
    await expect(app.checkTypes(source)).resolves.toBeUndefined()
  })
})
