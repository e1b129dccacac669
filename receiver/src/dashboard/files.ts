import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { dirname, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import type Koa from 'koa'
import { HttpError } from '../platform/http/errors.ts'
import { route, type Route } from '../platform/http/route.ts'
import { SECOND } from '../time/units.ts'

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect', 'frame'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

const ASSET_NAME = /^\w[\w.-]{0,200}$/
/** A new build shows after this long. */
const CACHE_TIME = SECOND

type File = Record<'plain' | 'gzipped', Buffer>

/** Serves the built dashboard. It holds no data, so it needs no token. */
export function fileRoutes(): Route[] {
  const folder = join(packageRoot(), 'dashboard', 'dist')

  /** Anyone can ask for them, as often as they like. Only those that exist are kept. */
  const cache = new Map<string, Promise<File>>()

  async function read(path: string): Promise<File> {
    const plain = await readFile(join(folder, path))
    return { plain, gzipped: await promisify(gzip)(plain) }
  }

  function cached(path: string): Promise<File> {
    if (!cache.has(path)) {
      const file = read(path)
      const forget = () => cache.delete(path)
      cache.set(path, file)
      file.then(() => setTimeout(forget, CACHE_TIME).unref(), forget)
    }
    return cache.get(path)!
  }

  async function send(ctx: Koa.Context, path: string, missing: string): Promise<void> {
    const { plain, gzipped } = await cached(path).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? new HttpError(404, 'not_found', missing) : error
    })
    const compress = ctx.acceptsEncodings('gzip', 'identity') === 'gzip'
    ctx.body = compress ? gzipped : plain
    ctx.type = extname(path)
    ctx.vary('Accept-Encoding')
    if (compress) ctx.set('Content-Encoding', 'gzip')
  }

  const file = { method: 'GET', access: 'anyone' } as const
  return [
    route({
      ...file,
      path: '/',
      summary: 'The dashboard',
      responseType: 'text/html',
      async handle({ ctx }) {
        await send(ctx, 'index.html', 'The dashboard is not built. Run "npm run build".')
        ctx.set('Content-Security-Policy', CONTENT_SECURITY_POLICY)
        ctx.set('Referrer-Policy', 'no-referrer')
      },
    }),
    route({
      ...file,
      path: '/assets/:name',
      summary: "The dashboard's scripts, styles and icon",
      responseType: '*/*',
      async handle({ ctx, params: { name } }) {
        const missing = `The dashboard has no file ${name}.`
        if (!ASSET_NAME.test(name)) throw new HttpError(404, 'not_found', missing)
        await send(ctx, join('assets', name), missing)
        ctx.set('Cache-Control', 'public, max-age=31536000, immutable')
      },
    }),
  ]
}

// This module lies at one depth as source, and at another once bundled.
function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url))
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder)
  return folder
}
