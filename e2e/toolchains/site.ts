import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { serveSite } from '../support/site.ts'

/** Every file of a build by its path, decompressed where it is compressed. */
export function readOutput(folder: string): Map<string, Buffer> {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()
  const read = (name: string) => {
    const content = readFileSync(join(folder, name))
    return name.endsWith('.gz') ? gunzipSync(content) : name.endsWith('.br') ? brotliDecompressSync(content) : content
  }
  const files = names.filter((name) => statSync(join(folder, name)).isFile())
  return new Map(files.map((name) => [name.replaceAll(sep, '/'), read(name)]))
}

/** Serves a build as its base asks: at the root, under `/shop/`, or with its assets on a second server. */
export async function hostBuild(folder: string, base: string) {
  function intercept(request, response) {
    request.url = request.url.replace(/^\/shop\//, '/')
    const { pathname } = new URL(request.url, 'http://site')
    const packed = join(folder, `${pathname}.gz`)
    response.setHeader('access-control-allow-origin', '*')
    if (pathname === '/legacy.html') {
      const html = readFileSync(join(folder, 'index.html'), 'utf8')
        .replace(/<script[^>]*type="?module[^>]*>.*?<\/script>|<link[^>]*modulepreload[^>]*>/gs, '')
        .replace(/(<script[^>]*) nomodule(="")?/g, '$1')
      return response.writeHead(200, { 'content-type': 'text/html' }).end(html)
    }
    if (!/\.(m?js|css)$/.test(pathname) || !existsSync(packed)) return false
    const type = pathname.endsWith('.css') ? 'text/css' : 'text/javascript'
    return response.writeHead(200, { 'content-type': type, 'content-encoding': 'gzip' }).end(readFileSync(packed))
  }

  const [site, cdn] = await Promise.all([serveSite(folder, intercept), serveSite(folder, intercept)])
  return {
    base: base.replace('CDN', cdn.url),
    pageUrl: (page: string, query: Record<string, string>) =>
      `${site.url}${base === '/' ? '' : '/shop'}/${page.replace('index.html', '')}?${new URLSearchParams(query)}`,
    close: () => Promise.all([site.close(), cdn.close()]),
  }
}
