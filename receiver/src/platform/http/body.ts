import { isUtf8 } from 'node:buffer'
import type { IncomingMessage } from 'node:http'
import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib'
import { formatBytes, MAX_BODY_BYTES } from '@vue-witness/protocol'
import { decodeText } from '../../text/decode.ts'
import { hasMoreValuesThan } from '../../text/json-values.ts'
import { SECOND } from '../../time/units.ts'
import type { WorkQueue } from '../work-queue.ts'
import { HttpError } from './errors.ts'

/** A stalled sender must not keep its bytes in flight for long. */
const BODY_TIMEOUT = 30 * SECOND
/** Any request costs about as much as one with a body of this size. */
const SMALL_BODY_BYTES = 5000
/** A route's schema checks every value, and notes each wrong one. What apps send is cut short before its check instead. */
const MAX_JSON_VALUES = 100_000

// Decompress synchronously, so that at most one inflated body is in memory before it is counted against the limits.
const DECOMPRESSORS = new Map([
  ['gzip', gunzipSync],
  ['deflate', inflateSync],
  ['br', brotliDecompressSync],
])

/** How one request's body is read. */
export interface Reading {
  /** Where it waits to be decompressed and parsed. */
  queue: WorkQueue
  priority: number
  /** Counts the sender's bodies that fail to decompress. Past their limit, it gives the seconds to wait. */
  countFailures(failures: number): number
  /** For a request from an app: counts more of its bytes as in flight, or throws a refusal. */
  hold?: (bytes: number) => void
}

/**
 * A request's priority in the work queue. It falls with the size of its body, and with the number of `others` that its
 * sender has in progress. So small requests pass large ones, and a flood delays mostly itself.
 */
export function priorityOf({ headers }: IncomingMessage, others: number): number {
  const isSizeKnown = !headers['content-encoding'] && !headers['transfer-encoding']
  const size = isSizeKnown ? Number(headers['content-length'] ?? 0) : MAX_BODY_BYTES
  return -Math.max(size, SMALL_BODY_BYTES) * (others + 1)
}

/**
 * The body as sent. Past `limit` bytes it is refused, and the rest is dropped as it arrives. raw-body would not do: it can't
 * count bytes as they arrive, nor read a whole body whose sender has hung up, as a page that is being left does.
 */
export function readBytes(request: IncomingMessage, limit: number, hold?: Reading['hold']): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const parts: Buffer[] = []
    let size = 0

    function take(part: Buffer): void {
      try {
        size += part.length
        if (size > limit) throw tooLarge(limit)
        hold?.(part.length)
        parts.push(part)
      } catch (refusal) {
        request.off('data', take)
        parts.length = 0
        reject(refusal)
      }
    }
    const finish = (): void => resolve(parts.length === 1 ? parts[0]! : Buffer.concat(parts))
    const cutOff = (): void =>
      reject(new HttpError(400, 'incomplete_body', 'The connection closed before the body ended.'))

    if (Number(request.headers['content-length']) > limit) reject(tooLarge(limit))
    else if (request.complete) {
      take(request.read(request.readableLength) ?? Buffer.alloc(0))
      finish()
    } else if (request.destroyed) cutOff()
    else request.on('data', take).on('end', finish).on('error', cutOff)
  })
}

/** Reads the body, and then undoes its `Content-Encoding` and parses it in the queue. The limit holds before decompression and after. */
export async function parseBody<T>(
  request: IncomingMessage,
  limit: number,
  reading: Reading,
  parse: (bytes: Buffer) => T,
): Promise<T> {
  const { queue, priority, hold } = reading
  const timer = request.complete ? undefined : setTimeout(() => request.destroy(), BODY_TIMEOUT)
  const sent = await readBytes(request, limit, hold).finally(() => clearTimeout(timer))
  // An empty header lists no coding. Sentry's Ruby SDK sends one with each small body.
  const compression = request.headers['content-encoding']?.toLowerCase() || 'identity'
  return queue(priority, () => parse(compression === 'identity' ? sent : decompress(sent, compression, limit, reading)))
}

/** Any content type is read as JSON, since pages send `text/plain` to avoid a preflight. */
export function readJson(request: IncomingMessage, limit: number, reading: Reading): Promise<unknown> {
  const isFromApp = reading.hold !== undefined
  return parseBody(request, limit, reading, (bytes) => {
    const text = decode(bytes, request.headers['content-type'], isFromApp)
    if (!isFromApp && hasMoreValuesThan(MAX_JSON_VALUES, text))
      throw new HttpError(413, 'body_too_large', `The body is over the limit of ${MAX_JSON_VALUES} JSON values.`)
    return parseJson(text, 'The body')
  })
}

export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new HttpError(400, 'invalid_json', `${subject} is not JSON: ${(error as Error).message}`)
  }
}

export function decompress(sent: Buffer, compression: string, limit: number, { hold, countFailures }: Reading): Buffer {
  const decompressor = DECOMPRESSORS.get(compression)
  if (!decompressor) throw new HttpError(415, 'unsupported_encoding', 'Content-Encoding must be gzip, deflate or br.')
  const wait = countFailures(0)
  if (wait)
    throw new HttpError(429, 'rate_limited', 'Too many bodies from this address have failed to decompress.', wait)
  let bytes: Buffer
  try {
    bytes = decompressor(sent, { maxOutputLength: limit })
  } catch (error) {
    countFailures(1)
    const { code, message } = error as NodeJS.ErrnoException
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit)
    throw new HttpError(400, 'invalid_encoding', `The body is not valid ${compression}: ${message}`)
  }
  hold?.(bytes.length)
  return bytes
}

/** An app can't send a refused report again, so that is kept with its damage, which its explanation names. */
function decode(bytes: Buffer, contentType: string | undefined, isFromApp: boolean): string {
  const text = decodeText(bytes, /;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(contentType ?? '')?.[1])
  if (isFromApp || isUtf8(bytes) || !text.includes('\uFFFD')) return text
  throw new HttpError(
    400,
    'unknown_charset',
    'The body is not UTF-8. Send that, or name its charset, as in "Content-Type: application/json; charset=windows-1251".',
  )
}

function tooLarge(limit: number): HttpError {
  return new HttpError(
    413,
    'body_too_large',
    `The body is over the limit of ${formatBytes(limit)} (${limit} bytes), before or after decompression.`,
  )
}
