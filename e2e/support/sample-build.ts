import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { build } from 'vite'
import { scratchFolder } from './scratch.ts'

const SOURCE = `export function checkout(cart) {
  if (cart.length === 0) throw new RangeError('the cart is empty')
}

export function priceOf(item) {
  return item.offer.price
}

export function discountOf(user) {
  return user.coupon.price
}

export function postageOf(order) {
  return order.carrier.price
}
`

/** A minified build of a small module, and the reports that its faults give. `header` moves its lines and its hash. */
export async function buildSample(header = '') {
  const root = scratchFolder()
  mkdirSync(join(root, 'src'))
  writeFileSync(join(root, 'src/cart.js'), header + SOURCE)
  const output = { format: 'iife', name: 'shop', entryFileNames: 'app-[hash].js' } as const
  const rolldownOptions = { input: join(root, 'src/cart.js'), preserveEntrySignatures: 'strict', output } as const
  await build({ root, logLevel: 'error', build: { sourcemap: 'hidden', rolldownOptions } })

  const script = readdirSync(join(root, 'dist')).find((name) => name.endsWith('.js'))!
  const shop = runInNewContext(
    `${readFileSync(join(root, 'dist', script), 'utf8')}\n;shop`,
    {},
    `https://shop.example/${script}`,
  )

  function reportOf(fail: () => void) {
    try {
      fail()
    } catch ({ name, message, stack }) {
      return { name, message, stack: stack.split('\n').slice(0, 2).join('\n') }
    }
    throw new Error('The sample did not fail.')
  }

  return {
    root,
    reports: {
      emptyCart: reportOf(() => shop.checkout([])),
      noPrice: reportOf(() => shop.priceOf({})),
      noCoupon: reportOf(() => shop.discountOf({})),
      noCarrier: reportOf(() => shop.postageOf({})),
    },
  }
}
