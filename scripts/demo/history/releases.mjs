import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'vite'
import { ROOT } from '../../run.mjs'

/**
 * @typedef {[file: string, today: string, then: string]} Edit
 * @typedef {{ name: string, hours: number, edits: Edit[], isBad?: boolean }} EarlierRelease
 */

/** @type {Edit[]} Two of today's bugs came in with today's release, so their mails have a change to show. */
const BEFORE_TODAY = [
  ['views/Cart.vue', 'coupon.percent / 100', '(coupon?.percent ?? 0) / 100'],
  ['components/Receipt.vue', 'order.delivery!.address', "order.delivery?.address ?? 'our store'"],
]

/** @type {EarlierRelease[]} Oldest first. Each is today's source with some edits, and is live for some hours. */
export const RELEASES = [
  { name: '1.2.0', hours: 5, edits: [['views/Catalogue.vue', 'Roasted this week', 'Our coffee']] },
  { name: '1.2.1', hours: 7, edits: [] },
  {
    name: '1.3.0',
    hours: 4,
    edits: [['views/Orders.vue', '{{ order.status }}', '{{ order.status }}, by {{ order.carrier.name }}']],
    isBad: true,
  },
  { name: '1.3.1', hours: 7, edits: [] },
]

/**
 * Builds a copy of the shop as it was, which uploads its maps.
 * @param {EarlierRelease} release
 * @param {string} scratch
 * @returns {Promise<string>} The folder of its scripts.
 */
export async function buildRelease({ name, edits }, scratch) {
  const copy = join(scratch, name)
  for (const part of ['demo/vue3', 'demo/shop.css', 'demo/tour.json', 'tsconfig.base.json'])
    cpSync(join(ROOT, part), join(copy, part), { recursive: true })
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction')
  const root = join(copy, 'demo/vue3')
  for (const [path, today, then] of [...BEFORE_TODAY, ...edits]) {
    const file = join(root, 'src', path)
    writeFileSync(file, readFileSync(file, 'utf8').replace(today, then))
  }
  process.env.WITNESS_RELEASE = name
  await build({ root, logLevel: 'error' })
  return join(root, 'dist/assets')
}

/**
 * Where a browser would throw in the bad release, since no order has a carrier.
 * @param {string} scripts
 * @returns {string} The script's path, line and column.
 */
export function placeOfFault(scripts) {
  const file = readdirSync(scripts).find((name) => /^Orders-.*\.js$/.test(name)) ?? ''
  const script = readFileSync(join(scripts, file), 'utf8')
  const lines = script.slice(0, script.indexOf('.carrier.name') + '.carrier.'.length).split('\n')
  return `/assets/${file}:${lines.length}:${(lines.at(-1) ?? '').length + 1}`
}
