import { execFile } from 'node:child_process'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../../scripts/run.mjs'
import { OPTIMIZE_LATE } from '../support/optimize-late.ts'
import { scratchFolder } from '../support/scratch.ts'

export const FIXTURES = join(import.meta.dirname, 'fixtures')

/** Runs a command as a user would, with nothing of the test run's own npm or mode. Gives its standard output. */
export function exec(cwd: string, command: string, args: string[], env = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(NODE_ENV|NODE_PATH|VITEST.*|npm_(package|lifecycle)_.*|npm_config_local_prefix)$/.test(name),
  )
  return new Promise<string>((resolve, reject) => {
    execFile(
      command,
      args,
      { cwd, env: { ...Object.fromEntries(inherited), ...OPTIMIZE_LATE, ...env } },
      (error, stdout) => (error ? reject(new Error(error.message + stdout)) : resolve(stdout)),
    )
  })
}

export function versionOf(name: string): string {
  return JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'), 'utf8')).version
}

export async function pack(folder: string) {
  const destination = scratchFolder()
  const printed = await exec(join(ROOT, folder), 'npm', ['pack', '--json', '--pack-destination', destination])
  const [{ filename, files }] = JSON.parse(printed.slice(printed.search(/^\[$/m)))
  return { tarball: join(destination, filename), files: files.map(({ path }) => path) as string[] }
}

/** A project outside the checkout. */
export function createConsumer() {
  const root = scratchFolder()
  writeFileSync(join(root, 'package.json'), JSON.stringify({ name: 'consumer', private: true }))
  return {
    root,
    install: (specs: string[], env = {}) =>
      exec(root, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...specs], env),
    copy: (fixture: string) => cpSync(join(FIXTURES, fixture), root, { recursive: true }),

    /** The names that a module exports, by `import` and by `require`. */
    async exportsOf(specifier: string): Promise<string[][]> {
      const both = `[await import('${specifier}'), require('${specifier}')]`
      const code = `(async () => console.log(JSON.stringify(${both}.map((entry) => Object.keys(entry).sort()))))()`
      return JSON.parse(await exec(root, process.execPath, ['--eval', code]))
    },

    /** What a Nuxt module says of itself. */
    async nuxtModuleOf(specifier: string) {
      const code = `import('${specifier}').then((entry) => entry.default.getMeta()).then(JSON.stringify).then(console.log)`
      return JSON.parse(await exec(root, process.execPath, ['--eval', code]))
    },

    /** Compiles a source as ESM and as CommonJS, then as older projects do. */
    async checkTypes(source: string) {
      for (const extension of ['ts', 'mts', 'cts']) writeFileSync(join(root, `check.${extension}`), source)
      const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--target', 'es2022']
      const check = (...args: string[]) => exec(root, process.execPath, [...tsc, '--skipLibCheck', ...args])
      await check('--module', 'nodenext', 'check.mts', 'check.cts')
      await check('--module', 'esnext', '--moduleResolution', 'node10', 'check.ts')
    },

    /** Compiles a source with the TypeScript that the project itself has installed. */
    compile(source: string, compilerOptions: object) {
      writeFileSync(join(root, 'main.ts'), source)
      const config = { compilerOptions: { strict: true, noEmit: true, ...compilerOptions }, files: ['main.ts'] }
      writeFileSync(join(root, 'tsconfig.json'), JSON.stringify(config))
      return exec(root, join(root, 'node_modules/.bin/tsc'), ['-p', '.'])
    },
  }
}

export const pinned = (...names: string[]) => names.map((name) => `${name}@${versionOf(name)}`)

/** A source that imports from `vue-witness`, as it is written for the `@vue-witness/*` packages. */
export function asLightPackages(source: string): string {
  return source.replace('vue-witness/node', 'vue-witness/plugin/node').replaceAll('vue-witness/', '@vue-witness/')
}
