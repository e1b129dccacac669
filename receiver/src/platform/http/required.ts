import type * as Http from 'node:http'
import { createRequire } from 'node:module'
import type * as KoaRouter from '@koa/router'

// From Node 22 on, an `import` of `node:http` reads its `WebSocket`, and so loads all of `fetch`: 10 MB that `require`
// leaves alone. The router's ES build has such an import.
const require = createRequire(import.meta.url)

export const { createServer, STATUS_CODES } = require('node:http') as typeof Http
export const { Router } = require('@koa/router') as typeof KoaRouter
