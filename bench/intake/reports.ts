import { randomUUID } from 'node:crypto'
import { FAULTS, word, type App } from './app.ts'

export const BATCH = 20
export const USERS = 5000
const CALLERS = [101, 2002, 3003, 4004, 5005]
const USER_AGENTS = [
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36',
  'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/155.0.0.0 Mobile Safari/537.36',
]

/** Makes the JSON of 2.5 kB reports that cycle through `faults` faults, each with a new id and visit, from 5,000 users. */
export function reportMaker(app: App, faults: number, environment = 'production', namesUsers = true): () => string {
  const time = new Date().toISOString()
  const breadcrumbs = Array.from({ length: 10 }, (_, step) => ({
    type: 'click',
    time,
    message: `button#add-${step} Add to cart`,
    data: { element: 'button', id: `add-${step}`, text: 'Add to cart', x: 120, y: 48 * step },
  }))
  // The generator shares the machine with the server, so it joins ready-made text.
  const tails = Array.from({ length: Math.min(faults, FAULTS) }, (_, fault) => {
    const message = `cannot charge ${word(fault)}`
    const stack = [`RangeError: ${message}`, ...[fault, ...CALLERS].map(app.frameOf)].join('\n')
    const component = {
      name: 'Checkout',
      ancestors: ['RouterView', 'App'],
      info: 'https://vuejs.org/error-reference/#runtime-5',
    }
    const fields = { time, environment, release: '1.0.0', name: 'RangeError', message, stack, component, breadcrumbs }
    return JSON.stringify({ ...fields, location: 'https://shop.example/cart' }).slice(1)
  })

  let made = 0
  return () => {
    const user = Math.floor(Math.random() * USERS)
    return `{"id":"${randomUUID()}","visit":"${randomUUID()}","user":${namesUsers ? `{"id":${user}}` : null},"userAgent":"${USER_AGENTS[user % 2]}",${tails[made++ % tails.length]}`
  }
}

/** As many different issues as are asked for, which the app's faults alone could not make. */
export function newIssueMaker(app: App): () => string {
  const make = reportMaker(app, 1)
  return () => `{"fingerprint":"${randomUUID()}",${make().slice(1)}`
}

export function inBatches(make: () => string): () => string {
  return () => `[${Array.from({ length: BATCH }, make).join(',')}]`
}
