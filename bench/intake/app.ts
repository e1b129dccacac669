import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { scratchFolder } from '../../e2e/support/scratch.ts'

export const FAULTS = 10_000
const FAULTS_PER_FILE = 50

/** Spells a number in letters, since grouping ignores the digits in a message. */
export function word(number: number): string {
  return [...String(number)].map((digit) => 'ghijklmnop'[Number(digit)]).join('')
}

function source(fault: number): string {
  return `
/**
 * Checks the order before it is sent. The total must cover every line, with tax,
 * and an order that has already been paid is never charged for a second time.
 */
export function check${word(fault)}(order) {
  const total = order.lines.reduce((sum, line) => sum + line.price * line.quantity, ${fault})
  if (order.paid && total > order.limit) {
    throw new RangeError('cannot charge ${word(fault)}')
  }
  return total
}
`
}

/** A generated app with 10,000 places that throw, built and minified by Vite. Its one map has about 6 MB. */
export async function buildApp() {
  const root = scratchFolder()
  mkdirSync(join(root, 'src'))
  const files = Array.from({ length: FAULTS / FAULTS_PER_FILE }, (_, file) => file)
  for (const file of files) {
    const faults = Array.from({ length: FAULTS_PER_FILE }, (_, index) => file * FAULTS_PER_FILE + index)
    writeFileSync(join(root, `src/part${file}.js`), faults.map(source).join(''))
  }
  writeFileSync(
    join(root, 'src/main.js'),
    files.map((file) => `import * as p${file} from './part${file}.js'\nwindow.p${file} = p${file}\n`).join(''),
  )
  writeFileSync(join(root, 'index.html'), '<script type="module" src="/src/main.js"></script>')
  await build({ root, logLevel: 'error', build: { sourcemap: 'hidden' } })

  const script = readdirSync(join(root, 'dist/assets')).find((name) => name.endsWith('.js'))!
  const text = readFileSync(join(root, 'dist/assets', script), 'utf8')
  const positions = new Map<string, string>()
  for (const [index, line] of text.split('\n').entries()) {
    for (const match of line.matchAll(/(?:new )?RangeError\(.cannot charge (\w+)/g))
      positions.set(match[1]!, `${index + 1}:${match.index + 1}`)
  }

  return {
    root,
    mapFile: join(root, 'dist/assets', `${script}.map`),
    frameOf: (fault: number) => `    at e (https://shop.example/assets/${script}:${positions.get(word(fault))})`,
  }
}

export type App = Awaited<ReturnType<typeof buildApp>>
