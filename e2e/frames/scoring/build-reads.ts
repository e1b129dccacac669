import { exec } from 'node:child_process'
import { existsSync, rmSync } from 'node:fs'
import { delimiter, join, relative, resolve, sep } from 'node:path'
import { UPLOAD_TOKEN } from '../../support/api.ts'
import { OPTIMIZE_LATE } from '../../support/optimize-late.ts'
import { copyApp } from './copy-app.ts'
import { markReads, type Mark } from './mark.ts'
import { pairReads, readBuild, type BuiltRead } from './pair.ts'

export interface App {
  folder: string
  /** A shell command. */
  build: string
  /** Both are from the app's folder. */
  source: string
  dist: string
}

export interface BuiltApp {
  dist: string
  /** What the app's build plugin, if it has one, warned of. */
  warnings: string[]
  /** How many marked reads the build holds, paired or not. */
  built: number
  /** Each read's place in the build, and its true place in the source, with `file` from the app's folder. */
  reads: (BuiltRead & { truth: Mark })[]
}

/** Builds an app twice in `copy`, marked and then as it is, and leaves the second build there. */
export async function buildReads(app: App, copy: string, endpoint: string): Promise<BuiltApp> {
  const [source, dist] = [app.source, app.dist].map((path) => resolve(copy, path)) as [string, string]
  if (!(source + sep).startsWith(copy + sep) || !dist.startsWith(copy + sep))
    throw new Error("--source and --dist must be paths within the app's folder, such as src and dist.")
  copyApp(app.folder, copy)
  if (!existsSync(source)) throw new Error(`There is no ${app.source} in ${app.folder}. Name the folder with --source.`)

  let log = ''
  async function build() {
    rmSync(dist, { recursive: true, force: true })
    log = await runBuild(app.build, copy, endpoint)
    if (!existsSync(dist)) throw new Error(`The build wrote no ${app.dist}. Name its output with --dist.`)
    return readBuild(dist)
  }
  rmSync(dist, { recursive: true, force: true })
  const { marks, undo } = markReads(source)
  const marked = await build().finally(undo)
  const { paired, built } = pairReads(marked, await build())
  const reads = paired.map(({ mark, ...read }) => {
    const truth = marks[mark]!
    return { ...read, truth: { ...truth, file: relative(copy, truth.file).replaceAll(sep, '/') } }
  })
  const warnings = log.match(/\[vue-witness\] (?!Upload).*/g) ?? []
  return { dist: app.dist, warnings, built, reads }
}

function runBuild(command: string, cwd: string, endpoint: string): Promise<string> {
  // A test runner's variables would make it a build for tests.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(NODE_ENV|VITEST|TEST|BASE_URL|WITNESS_.*|npm_config_local_prefix)$/.test(name),
  )
  const env = {
    ...Object.fromEntries(inherited),
    ...OPTIMIZE_LATE,
    PATH: join(cwd, 'node_modules/.bin') + delimiter + process.env.PATH,
    WITNESS_ENDPOINT: endpoint,
    WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN,
    WITNESS_ENVIRONMENT: 'unscored',
  }
  return new Promise((done, fail) => {
    exec(command, { cwd, env, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (!error) return done(stdout + stderr)
      const advice = 'Give a command with --build that only bundles, with no type check or lint.'
      fail(new Error(`${(stdout + stderr).slice(-4000)}\n"${command}" failed in a copy of the app. ${advice}`))
    })
  })
}
