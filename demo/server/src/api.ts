import { setTimeout as delay } from 'node:timers/promises'
import Router from '@koa/router'
import { orders, products, scans } from './data.ts'
import { postageTo } from './postage.ts'

const SLOW_QUERY_MS = 1200

export const api = new Router({ prefix: '/api' })

api.get('/products', (ctx) => {
  ctx.body = products
})

api.get('/orders', async (ctx) => {
  await delay(SLOW_QUERY_MS)
  ctx.body = orders
})

api.get('/orders/:id', (ctx) => {
  ctx.body = orders.find(({ id }) => String(id) === ctx.params.id) ?? ctx.throw(404)
})

api.get('/orders/:id/scans', (ctx) => {
  ctx.body = scans[ctx.params.id!] ?? ctx.throw(404)
})

api.post('/checkout/:country', (ctx) => {
  ctx.body = { postage: postageTo(ctx.params.country!) }
})
