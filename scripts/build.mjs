// Builds what has changed. Name some steps to run only those: node scripts/build.mjs plugin receiver
import { join } from 'node:path'
import { makeTypesPortable } from './portable-types.mjs'
import { ROOT, run } from './run.mjs'
import { unlessFresh } from './stamp.mjs'

const PLUGIN_INPUTS = ['protocol', 'scripts/portable-types.mjs']
const RECEIVER_INPUTS = ['protocol', 'uploader', 'package.json']

const STEPS = [
  { name: 'plugin', uses: PLUGIN_INPUTS, command: 'tsdown', after: makeTypesPortable },
  { name: 'vite-plugin', uses: [...PLUGIN_INPUTS, 'uploader'], command: 'tsdown', after: makeTypesPortable },
  { name: 'webpack-plugin', uses: [...PLUGIN_INPUTS, 'uploader'], command: 'tsdown', after: makeTypesPortable },
  // It copies the built client.
  { name: 'nuxt', uses: [...PLUGIN_INPUTS, 'plugin', 'uploader'], command: 'tsdown' },
  { name: 'receiver', uses: RECEIVER_INPUTS, command: 'tsdown --filter command' },
  // Its types take most of a build's time, and the command needs none.
  { name: 'receiver/library', uses: RECEIVER_INPUTS, command: 'tsdown --filter library' },
  { name: 'dashboard', uses: ['protocol', 'plugin/package.json'], command: 'vite build' },
]

const wanted = process.argv.slice(2)
for (const { name, uses, command, after } of STEPS) {
  if (wanted.length > 0 && !wanted.includes(name)) continue
  const [folder = '', part = ''] = name.split('/')
  const [tool = '', ...args] = command.split(' ')
  const inputs = [folder, ...uses, 'package-lock.json'].map((path) => join(ROOT, path))
  await unlessFresh(join(ROOT, folder, 'dist', part, '.built'), inputs, async () => {
    console.error(`Building ${name}`)
    await run(tool, args, { cwd: join(ROOT, folder), env: { NODE_ENV: 'production' }, quiet: true })
    after?.(join(ROOT, folder, 'dist'))
  })
}
