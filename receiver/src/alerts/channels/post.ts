import type { Readable } from 'node:stream'
import axios from 'axios'
import { VERSION } from '../../platform/version.ts'
import { SECOND } from '../../time/units.ts'
import { ChannelFailure, explainNetworkError, quote } from './failure.ts'

/** These HTTP statuses are about the body, so sending it again would not help. */
const BODY_REFUSED = [400, 413, 422]
/** Shorter parts of a URL are words such as `send`, and are not masked as tokens. */
const MIN_TOKEN_LENGTH = 8

interface Posted {
  status: number
  headers: Record<string, unknown>
  /** In milliseconds; 0 if the server asks for no wait. */
  retryAfter: number
  /** Read it or destroy it. */
  body: Readable
}

/** Resolves for any HTTP status, and throws only if the server does not answer. */
export async function post(
  url: string,
  json: string,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<Posted> {
  const { host } = new URL(url)
  const answer = await axios
    .post<Readable>(url, Buffer.from(json), {
      headers: { 'content-type': 'application/json', 'user-agent': `vue-witness/${VERSION}`, ...headers },
      signal,
      // A redirect would turn the POST into a GET, whose 200 means nothing.
      maxRedirects: 0,
      responseType: 'stream',
      validateStatus: null,
    })
    .catch((error: NodeJS.ErrnoException) => {
      throw new ChannelFailure(explainNetworkError(error, host) ?? `${host} could not be reached: ${error.message}`)
    })
  return {
    status: answer.status,
    headers: answer.headers,
    retryAfter: parseRetryAfter(String(answer.headers['retry-after'])),
    body: answer.data,
  }
}

/** For a server whose every 2xx is a success. */
export async function postJson(
  url: string,
  json: string,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<void> {
  const { status, retryAfter, body } = await post(url, json, headers, signal)
  if (status >= 200 && status < 300) return void body.destroy()

  const final = BODY_REFUSED.includes(status)
  throw new ChannelFailure(`${describeAnswer(url, status, await readStart(body))} ${adviceFor(status)}`, {
    ofThisAlert: final,
    final,
    retryAfter,
  })
}

/** It names the host alone, since the rest of such a URL is often its password. */
export function describeAnswer(url: string, status: number, said: string, secret?: string): string {
  const { host, pathname, search, searchParams, password } = new URL(url)
  const echoesUrl = [pathname, search].some((part) => part.length > 1 && said.includes(part))
  if (said === '' || said.startsWith('<') || echoesUrl) return `${host} answered ${status}.`

  const parts = [...pathname.split(/[/:]/), ...searchParams.values()].filter(({ length }) => length >= MIN_TOKEN_LENGTH)
  return `${host} answered ${status} (${quote(said, [secret, password, ...parts])}).`
}

/** Reads until it has `bytes` or more, and drops the rest. */
export async function readStart(body: Readable, bytes = 1): Promise<string> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of body) {
    chunks.push(chunk)
    if ((size += chunk.length) >= bytes) break
  }
  return Buffer.concat(chunks).toString().trim()
}

export function adviceFor(status: number): string {
  if (status >= 300 && status < 400) return 'Set the URL that it redirects to.'
  if (status === 401 || status === 403) return 'Check the URL and the secret.'
  return status === 404 || status === 410 ? 'Check the URL.' : ''
}

/** `Retry-After` holds seconds or a date. */
function parseRetryAfter(header: string): number {
  const wait = /^\d+$/.test(header) ? Number(header) * SECOND : Date.parse(header) - Date.now()
  return wait > 0 ? wait : 0
}
