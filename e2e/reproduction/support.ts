import { execFile } from 'node:child_process'
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findBrowser } from '../../scripts/browsers.mjs'
import { ROOT } from '../../scripts/run.mjs'
import { scratchFolder } from '../support/scratch.ts'

/** Runs test files with the real `@playwright/test`. Gives each one's error by its name, or `passed`. */
export async function runTests(files: Record<string, string>, baseURL: string): Promise<Record<string, string>> {
  const folder = scratchFolder()
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${name}.spec.js`), text)
  const use = { baseURL, launchOptions: { executablePath: findBrowser('chromium') } }
  const config = { use, workers: 2, reporter: [['json', { outputFile: 'results.json' }]] }
  writeFileSync(join(folder, 'playwright.config.mjs'), `export default ${JSON.stringify(config)}`)

  const options = { cwd: folder, env: { PATH: process.env.PATH, HOME: folder } }
  await new Promise((resolve) =>
    execFile(process.execPath, ['node_modules/@playwright/test/cli.js', 'test'], options, resolve),
  )
  const { suites, errors } = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'))
  if (errors.length > 0) throw new Error(errors[0].message)
  const resultOf = ({ status, error }) => error?.message ?? status
  return Object.fromEntries(
    suites.map(({ file, specs }) => [file.replace('.spec.js', ''), resultOf(specs[0].tests[0].results[0])]),
  )
}
