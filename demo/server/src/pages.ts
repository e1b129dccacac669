import { readdirSync, readFileSync } from 'node:fs'
import { extname, join, normalize } from 'node:path'
import type { Middleware } from 'koa'

/** Serves a built shop. A path with no extension is one of its routes. */
export function servePages(folder: string): Middleware {
  const files = new Set(readdirSync(folder, { recursive: true, encoding: 'utf8' }))
  return (ctx) => {
    const file = extname(ctx.path) ? normalize(ctx.path.slice(1)) : 'index.html'
    if (!files.has(file)) return
    ctx.type = extname(file)
    ctx.body = readFileSync(join(folder, file))
  }
}
