import { setTimeout as sleep } from 'node:timers/promises'
import type { ContentKind, Upload, UploadAnswer } from '@vue-witness/protocol'
import { FileRefusal, UploadError } from './errors.ts'
import { explainAnswer, explainFailure, isCertificateFailure, type Answer } from './explain.ts'
import type { Log } from './log.ts'
import type { Target } from './options.ts'

const DEFAULT_TIMEOUT_MS = 20_000
/** The receiver answers only once it has read a map through, so a large one gets a second more for each megabyte. */
const BYTES_READ_PER_MS = 1000
const RETRY_DELAYS_MS = [500, 2000]
const MAX_RETRY_AFTER_MS = 30_000

export interface Content {
  kind: ContentKind
  /** Names it in messages. */
  name: string
  hash: string
  size: number
}

export interface Connection {
  offer(upload: Upload): Promise<UploadAnswer>
  send(content: Content, gzipped: Buffer, signal: AbortSignal): Promise<void>
}

interface Request {
  method: 'POST' | 'PUT'
  path: string
  data: Upload | Buffer
  name: string
  size: number
  isSuccess(answer: Answer): boolean
  signal?: AbortSignal
}

interface Failure {
  problem: string
  isPassing: boolean
  answer?: Answer
}

export async function connect(target: Target, log: Log): Promise<Connection> {
  const { project = 'default', timeout } = target
  const address = checkEndpoint(target.endpoint)
  const authorization = `Bearer ${checkToken(target.token)}`
  // Loaded late, so that a dev server never pays for it.
  const { default: axios } = await import('axios')

  async function attempt({ method, path, data, size, isSuccess, signal }: Request): Promise<Answer | Failure> {
    const patience = (timeout ?? DEFAULT_TIMEOUT_MS) + size / BYTES_READ_PER_MS
    const cancel = new AbortController()
    const abort = (): void => cancel.abort()
    // axios's own time-out runs on while bytes flow, and would cut off a large map on a slow line.
    const stall = setTimeout(abort, patience)
    signal?.addEventListener('abort', abort)
    try {
      const answer = await axios.request({
        adapter: 'http',
        method,
        url: `${address}/api/projects/${encodeURIComponent(project)}/${path}`,
        headers: { authorization, 'content-type': Buffer.isBuffer(data) ? 'application/gzip' : 'application/json' },
        data,
        maxRedirects: 0,
        validateStatus: null,
        signal: cancel.signal,
        onUploadProgress: () => stall.refresh(),
      })
      if (isSuccess(answer)) return answer
      const isPassing = answer.status >= 500 || answer.status === 408 || answer.status === 429
      return { problem: explainAnswer(answer, address), isPassing, answer }
    } catch (thrown) {
      signal?.throwIfAborted()
      // Only words are taken from axios's error, which holds the token.
      const error = thrown as NodeJS.ErrnoException
      const problem = cancel.signal.aborted
        ? `timed out: ${address} gave no answer for ${Math.ceil(patience / 1000)} s. The receiver may be overloaded, or a firewall drops the traffic.`
        : explainFailure(error, address)
      return { problem, isPassing: !isCertificateFailure(error.code ?? '') }
    } finally {
      clearTimeout(stall)
      signal?.removeEventListener('abort', abort)
      // A body that was refused early is still being sent, and would keep the process alive.
      abort()
    }
  }

  async function request(details: Request): Promise<Answer> {
    for (let tries = 1; ; tries++) {
      details.signal?.throwIfAborted()
      const outcome = await attempt(details)
      if (!('problem' in outcome)) return outcome
      const { problem, isPassing, answer } = outcome
      const delay = isPassing ? RETRY_DELAYS_MS[tries - 1] : undefined
      if (delay === undefined) {
        const isAboutFile = details.method === 'PUT' && (answer?.status === 413 || answer?.status === 422)
        const message = `${details.name}: ${problem}${tries > 1 ? ` Tried ${tries} times.` : ''}`
        throw isAboutFile ? new FileRefusal(message) : new UploadError(message)
      }
      const asked = Math.min(Number(answer?.headers['retry-after']) * 1000 || 0, MAX_RETRY_AFTER_MS)
      log.info(`${details.name}: ${answer ? `status ${answer.status}` : 'no answer'}, trying again`)
      await sleep(Math.max(delay, asked), undefined, { signal: details.signal })
    }
  }

  return {
    async offer(upload) {
      const { data } = await request({
        method: 'POST',
        path: 'uploads',
        data: upload,
        name: upload.artifacts[0]!.path,
        size: 0,
        // A site that answers every path with its index page says 200 too, and must not get the maps deleted.
        isSuccess: ({ status, data }) => status === 200 && isUploadAnswer(data),
      })
      return data as UploadAnswer
    },
    async send({ kind, name, hash, size }, data, signal) {
      const isSuccess = ({ status }: Answer): boolean => status === 204
      await request({ method: 'PUT', path: `${kind}s/${hash}`, data, name, size, isSuccess, signal })
    },
  }
}

function isUploadAnswer(data: unknown): boolean {
  const answer = data as Partial<UploadAnswer> | null
  return Array.isArray(answer?.missing) && Array.isArray(answer.replaced)
}

function checkEndpoint(endpoint: string | undefined): string {
  if (!endpoint) throw new UploadError("There is no endpoint. Set WITNESS_ENDPOINT to the receiver's address.")
  const url = URL.canParse(endpoint) ? new URL(endpoint) : undefined
  if (!url || !/^https?:$/.test(url.protocol))
    throw new UploadError('The endpoint must be a URL that starts with http:// or https://.')
  if (url.username || url.password)
    throw new UploadError('The endpoint must hold no user name or password: the token takes their header.')
  return url.origin + url.pathname.replace(/\/+$/, '')
}

function checkToken(token: string | undefined): string {
  if (!token) throw new UploadError("There is no token. Set WITNESS_UPLOAD_TOKEN to the receiver's upload token.")
  if (!/^[!-~]+$/.test(token))
    throw new UploadError('The token holds a space or a character outside ASCII. Check WITNESS_UPLOAD_TOKEN.')
  return token
}
