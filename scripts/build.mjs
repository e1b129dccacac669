// Builds the packages whose sources have changed. Name some to build only those: node scripts/build.mjs plugin receiver
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT, run } from './run.mjs'
import { unlessFresh } from './stamp.mjs'

const PACKAGES = [
  { name: 'plugin', uses: ['protocol'], command: ['tsdown'] },
  { name: 'vite-plugin', uses: ['protocol', 'uploader'], command: ['tsdown'] },
  { name: 'webpack-plugin', uses: ['protocol', 'uploader'], command: ['tsdown'] },
  { name: 'receiver', uses: ['protocol', 'uploader', 'package.json'], command: ['tsdown'] },
  { name: 'dashboard', uses: ['protocol'], command: ['vite', 'build', '--logLevel', 'warn'] },
]

const wanted = process.argv.slice(2)
for (const {
  name,
  uses,
  command: [tool = '', ...args],
} of PACKAGES) {
  if (wanted.length > 0 && !wanted.includes(name)) continue
  if (!existsSync(join(ROOT, name, `${tool}.config.ts`))) continue
  const inputs = [name, ...uses, 'package-lock.json'].map((path) => join(ROOT, path))
  await unlessFresh(join(ROOT, name, 'dist', '.built'), inputs, () => {
    console.error(`Building ${name}`)
    return run(tool, args, { cwd: join(ROOT, name), env: { NODE_ENV: 'production' } })
  })
}
