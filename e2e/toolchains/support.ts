import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { linkPackages } from '../frames/scoring/copy-app.ts'
import { ensureInstalled } from '../../scripts/install.mjs'
import { ROOT } from '../../scripts/run.mjs'
import { OPTIMIZE_LATE } from '../support/optimize-late.ts'
import { scratchFolder } from '../support/scratch.ts'

export type Toolchain =
  | `cli${4 | 5}-vue2`
  | `vite${3 | 4 | 5 | 6 | 8}-vue3`
  | 'cli5-vue3'
  | `nuxt${3 | 4}`
  | 'nuxt4-nitro3'
  | 'rsbuild-vue3'
  | 'vite7-vue2'
  | 'vite8-vapor'
  | 'sentry10-vue2'
  | 'sentry11-vue3'

export const ownFixtures = (...names: string[]) => names.map((name) => join(import.meta.dirname, 'fixtures', name))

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

  linkPackages(installed, root)
  mkdirSync(join(root, 'node_modules/@vue-witness'))
  for (const name of ['plugin', 'vite-plugin', 'webpack-plugin', 'nuxt'])
    symlinkSync(join(ROOT, name), join(root, 'node_modules/@vue-witness', name))

  return {
    root,
    dist: join(root, 'dist'),
    /** Runs the toolchain's build, and gives its log. Rejects, with the log, if it fails. */
    build({ args = [] as string[], env = {} } = {}) {
      // The test runner's own variables would make it a build for tests.
      const { NODE_ENV: _mode, VITEST: _vitest, TEST: _test, BASE_URL: _base, ...inherited } = process.env
      const options = {
        cwd: root,
        env: { ...inherited, ...OPTIMIZE_LATE, NO_COLOR: '1', NUXT_TELEMETRY_DISABLED: '1', ...env },
      }
      return new Promise<string>((resolve, reject) => {
        execFile('npm', ['run', '--silent', 'build', '--', ...args], options, (error, stdout, stderr) =>
          error ? reject(new Error(`The build failed:\n${stdout}${stderr}`)) : resolve(stdout + stderr),
        )
      })
    },
  }
}
