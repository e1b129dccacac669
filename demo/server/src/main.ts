import { createWitness } from '@vue-witness/plugin/node'
import Koa from 'koa'
import { api } from './api.ts'
import { servePages } from './pages.ts'

const witness = createWitness({ endpoint: process.env.WITNESS_ENDPOINT! })

const app = new Koa()
// The terminal shows the resolved place, and not Koa's log of the bundle's stack.
app.silent = true
app.use(witness.koa())
app.use((_ctx, next) => {
  witness.setUser({ id: 7, name: 'Demo customer' })
  return next()
})
app.use(api.routes())
app.use(servePages(process.env.SHOP_FOLDER!))

const server = app.listen(Number(process.env.PORT), '127.0.0.1', () => process.send?.(server.address()))
