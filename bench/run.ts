// npm run bench [NAME] [-- ARGUMENTS]: runs bench/NAME.bench.ts. A benchmark that misses its target ends with a failing exit code.
import { readdirSync } from 'node:fs'
import { useScratchUntilExit } from '../e2e/support/global-setup.ts'
import { run } from '../scripts/run.mjs'

const names = readdirSync(new URL('.', import.meta.url)).flatMap((file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? [])
const [first] = process.argv.slice(2)
const name = first && !first.startsWith('-') ? first : 'intake'
if (!names.includes(name)) {
  console.error(`There is no benchmark "${name}". Choose from: ${names.join(', ')}.`)
  process.exit(1)
}

await run(process.execPath, ['scripts/build.mjs'])
useScratchUntilExit()
await import(`./${name}.bench.ts`)
