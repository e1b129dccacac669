import type { IncomingMessage } from 'node:http'
import { promisify } from 'node:util'
import { brotliDecompress, gunzip, inflate } from 'node:zlib'
import { decodeText } from '../text/decode.ts'
import { SECOND } from '../time.ts'
import { HttpError } from './errors.ts'

/** A stalled sender must not hold its share of the receiver's room for long. */
const JSON_TIMEOUT = 30 * SECOND

const DECOMPRESSORS = new Map([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
])

/** The body as sent. Past `limit` bytes it is refused, and the rest is dropped as it arrives. */
export function readBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > limit) return reject(tooLarge(limit))
    const cutOff = (): void =>
      reject(new HttpError(400, 'incomplete_body', 'The connection closed before the body ended.'))
    if (request.destroyed) return cutOff()
    const parts: Buffer[] = []
    let size = 0
    request.on('data', (part: Buffer) => {
      size += part.length
      if (size <= limit) parts.push(part)
      else if (size - part.length <= limit) reject(tooLarge(limit))
    })
    request.on('end', () => resolve(parts.length === 1 ? parts[0]! : Buffer.concat(parts)))
    request.on('error', cutOff)
  })
}

/** Any content type is read as JSON, since pages send `text/plain` to avoid a preflight. */
export async function readJson(request: IncomingMessage, limit: number): Promise<unknown> {
  const encoding = request.headers['content-encoding']?.toLowerCase() ?? 'identity'
  const timer = setTimeout(() => request.destroy(), JSON_TIMEOUT)
  const sent = await readBytes(request, limit).finally(() => clearTimeout(timer))
  const bytes = encoding === 'identity' ? sent : await decompress(sent, encoding, limit)
  return parseJson(decodeText(bytes), 'The body')
}

export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new HttpError(400, 'invalid_json', `${subject} is not JSON: ${(error as Error).message}`)
  }
}

async function decompress(bytes: Buffer, encoding: string, limit: number): Promise<Buffer> {
  const decompressor = DECOMPRESSORS.get(encoding)
  if (!decompressor) throw new HttpError(415, 'unsupported_encoding', 'Content-Encoding must be gzip, deflate or br.')
  return decompressor(bytes, { maxOutputLength: limit }).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit)
    throw new HttpError(400, 'invalid_encoding', `The body is not valid ${encoding}: ${error.message}`)
  })
}

function tooLarge(limit: number): HttpError {
  return new HttpError(
    413,
    'body_too_large',
    `The body is over the limit of ${limit} bytes, before or after decompression.`,
  )
}
