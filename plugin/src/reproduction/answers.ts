import type { Receipt, RecordedAnswer } from '@vue-witness/protocol'
import { patch } from '../browser/hooks.ts'
import { operationIn } from '../browser/operation.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { MAX_SIZE, type Tape } from './tape.ts'

/** Content types that are safe to copy. A copy of a stream would keep it open after the app has cancelled it. */
const NOT_STREAMED = /[/+]json(;|$)|html/
/** The only header that is kept. */
const REQUEST_ID = /^[\w-]*(request|correlation)-?id[:,] ?([\w.:-]{1,99})$/m

/** Records the end of a request. It has no status if the app gave up on it. */
type End = (status?: number, headers?: string, body?: string | Promise<string>) => Promise<void>

/** A response's text. One that may be a stream is copied only if the app calls `text()` or `json()`. */
function copyOf(response: Response): Promise<string> {
  return new Promise((resolve) => {
    const copy = () => attempt(() => resolve(response.clone().text()))
    if (NOT_STREAMED.test(response.headers.get('content-type')!)) copy()
    else
      for (const name of ['text', 'json'] as const) patch(response, name, (read) => () => (copy(), read.call(response)))
  })
}

/** Records the app's requests. Their bodies stay text, and are parsed only after a fault. */
export function watchAnswers(tape: Tape, onReceipt: (receipt: Receipt) => void): Stop {
  function start(method: string, address: unknown, sent: unknown): End | undefined {
    const { protocol, pathname, search } = new URL(`${address}`, document.baseURI)
    if (!protocol.startsWith('http')) return
    const answer: RecordedAnswer = {
      method: method.toUpperCase(),
      url: pathname + search,
      operation: operationIn(sent),
    }
    tape.open.add(answer)
    return async (status, headers = '', pending = '') => {
      if (!tape.open.delete(answer) || status === undefined) return
      answer.requestId = REQUEST_ID.exec(headers)?.[2]
      answer.status = status
      tape.add(answer)
      const body = await pending
      const isTooLarge = body.length > MAX_SIZE / 2
      if (isTooLarge) answer.status = undefined
      else answer.body = body
      tape.trim(isTooLarge)
    }
  }

  const ignore = (): void => {}
  const stopFetch = patch(self, 'fetch', (original) => (...args) => {
    const answer = original(...args)
    const [input, options] = args as [Request, RequestInit?]
    const url = attempt(() => `${input.url ?? input}`)
    // Only the client's own posts have this policy. Reading their receipts here spares the default client the code.
    if (options?.referrerPolicy === 'origin' && url?.includes('/api/projects/')) {
      if (url.endsWith('/reports'))
        answer
          .then((response) => response.clone().json())
          .then(onReceipt)
          .catch(ignore)
      return answer
    }
    const end = attempt(() => start(options?.method ?? input.method ?? 'GET', url, options?.body))
    // The app gets the derived promise, so a rejection that it leaves unhandled stays unhandled.
    return answer.then(
      (response) => {
        attempt(() => end?.(response.status || 200, [...response.headers].join('\n'), copyOf(response)).catch(ignore))
        return response
      },
      (error) => {
        void end?.((options?.signal ?? input.signal)?.aborted ? undefined : 0)
        throw error
      },
    )
  })

  const opened = new WeakMap<XMLHttpRequest, [method: string, url: unknown]>()
  const ends = new WeakMap<XMLHttpRequest, End | undefined>()

  function onEvent(this: XMLHttpRequest, { type }: Event): void {
    // With no status, only the next event tells a failure from an abort.
    if (type === 'readystatechange' && (this.readyState < 4 || !this.status)) return
    attempt(() =>
      ends.get(this)!(
        type === 'abort' || type === 'timeout' ? undefined : this.status,
        this.getAllResponseHeaders(),
        typeof this.response === 'string' ? this.response : JSON.stringify(this.response),
      ),
    )
  }

  const stopSend = patch(
    XMLHttpRequest.prototype,
    'send',
    (original) =>
      function (this: XMLHttpRequest, ...args) {
        attempt(() => ends.set(this, start(...opened.get(this)!, args[0])))
        original.apply(this, args)
      },
  )
  const stopOpen = patch(
    XMLHttpRequest.prototype,
    'open',
    (original) =>
      function (this: XMLHttpRequest, ...args: [method: string, url: string | URL]) {
        original.apply(this, args as never)
        opened.set(this, [args[0], args[1]])
        for (const type of ['readystatechange', 'error', 'timeout', 'abort']) this.addEventListener(type, onEvent)
      },
  )
  return stopAll([stopFetch, stopSend, stopOpen])
}
