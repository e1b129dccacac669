import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { ensureInstalled } from '../../scripts/install.mjs'
import { ROOT } from '../../scripts/run.mjs'
import { scratchFolder } from '../support/scratch.ts'

export type Toolchain = 'cli4-vue2' | 'cli5-vue2' | 'cli5-vue3' | 'nuxt3' | 'vite5-vue3' | 'vite7-vue2' | 'vite8-vue3'

/**
 * A scratch app made of these folders, each copied over the one before. It has the toolchain's `package.json` and
 * packages, and this checkout's `@vue-witness/*`.
 */
export async function createApp(toolchain: Toolchain, ...folders: string[]) {
  const installed = join(ROOT, 'e2e/toolchains', toolchain)
  await ensureInstalled(installed)
  const root = scratchFolder()
  cpSync(join(installed, 'package.json'), join(root, 'package.json'))
  for (const folder of folders) cpSync(folder, root, { recursive: true })

  // Package by package, so that the caches which builds write into node_modules stay apart.
  mkdirSync(join(root, 'node_modules/@vue-witness'), { recursive: true })
  for (const name of readdirSync(join(installed, 'node_modules')).filter((name) => name !== '.cache'))
    symlinkSync(join(installed, 'node_modules', name), join(root, 'node_modules', name))
  for (const name of ['plugin', 'vite-plugin', 'webpack-plugin'])
    symlinkSync(join(ROOT, name), join(root, 'node_modules/@vue-witness', name))

  return {
    root,
    dist: join(root, 'dist'),
    /** Runs the toolchain's build, and gives its log. Rejects, with the log, if it fails. */
    build({ args = [] as string[], env = {} } = {}) {
      // The test runner's own variables would make it a build for tests.
      const { NODE_ENV: _mode, VITEST: _vitest, TEST: _test, BASE_URL: _base, ...inherited } = process.env
      const options = { cwd: root, env: { ...inherited, NO_COLOR: '1', ...env } }
      return new Promise<string>((resolve, reject) => {
        execFile('npm', ['run', '--silent', 'build', '--', ...args], options, (error, stdout, stderr) =>
          error ? reject(new Error(`The build failed:\n${stdout}${stderr}`)) : resolve(stdout + stderr),
        )
      })
    },
  }
}
