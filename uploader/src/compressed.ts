import { existsSync } from 'node:fs'
import { readFile, rm, writeFile } from 'node:fs/promises'
import { promisify } from 'node:util'
import { brotliCompress, brotliDecompress, gunzip, gzip } from 'node:zlib'

// Compression plugins put `app.js.gz` and `app.js.br` beside `app.js`, or in its place. Here they all count as one file.

const CODECS = [
  { ending: '.gz', pack: promisify(gzip), unpack: promisify(gunzip) },
  { ending: '.br', pack: promisify(brotliCompress), unpack: promisify(brotliDecompress) },
]
const ENDINGS = [...CODECS.map(({ ending }) => ending), '.zst']

export function plainName(name: string): string {
  return name.replace(/\.(gz|br)$/, '')
}

export function existsInAnyForm(file: string): boolean {
  return existsSync(file) || CODECS.some(({ ending }) => existsSync(file + ending))
}

export async function readPlain(file: string): Promise<Buffer> {
  const codec = existsSync(file) ? undefined : CODECS.find(({ ending }) => existsSync(file + ending))
  return codec ? codec.unpack(await readFile(file + codec.ending)) : readFile(file)
}

export async function removeEveryForm(file: string): Promise<void> {
  for (const ending of ['', ...ENDINGS]) await rm(file + ending, { force: true })
}

export async function rewriteEveryForm(file: string, content: Buffer): Promise<void> {
  if (existsSync(file)) await writeFile(file, content)
  for (const { ending, pack } of CODECS)
    if (existsSync(file + ending)) await writeFile(file + ending, await pack(content))
}
