import { patch } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { cleanText, type Fields } from '../core/snapshot.ts'
import type { Page } from '../extension.ts'

/** What any client on the page sends to its receiver. */
const OWN_REQUEST = /\/api\/projects\/[^/]+\/(reports|performance)$/

/** Ends the record of a request. `source` is what the app was given: the response, the XHR or the error. */
type Finish = (status: number, source: unknown) => void
type Start = (method: string, url: unknown) => Finish | undefined

export function watchRequests(page: Page): Stop {
  const start: Start = (givenMethod, givenUrl) => {
    const { href } = new URL(String(givenUrl), document.baseURI)
    if (OWN_REQUEST.test(href) || !href.startsWith('http')) return
    const startTime = performance.now()
    return (status, source) => {
      const request = { method: givenMethod.toUpperCase(), url: cleanText(href), status }
      const finished = { ...request, duration: Math.round(performance.now() - startTime) }
      const title = `${request.method} ${request.url.replace(`${location.origin}/`, '/')}`
      page.addBreadcrumb({ type: 'request', message: `${title} ${status || 'failed'}`, data: finished })
      page.emit('request', finished)
      if (status > 0 && status < 500) return
      page.warn({
        subject: `${title.split(/[?#]/)[0]} ${status ? `failed with status ${status}` : 'got no answer'}`,
        details: { capture: 'request', name: 'RequestError', request },
        explains: (thrown) => isFailureOf(thrown as Fields, source, status),
      })
    }
  }
  return stopAll([watchFetch(start), watchXhr(start)])
}

/** HTTP libraries keep the source on their errors. An app that throws its own tends to name the status. */
function isFailureOf(thrown: Fields, source: unknown, status: number): boolean {
  const holdsSource = [thrown, thrown.request, thrown.response, thrown.cause].includes(source)
  return holdsSource || (status > 0 && `${thrown.status} ${thrown.message}`.includes(`${status}`))
}

function watchFetch(start: Start): Stop {
  return patch(window, 'fetch', (original) => (...args) => {
    const answer = original(...args)
    const [input, options] = args as [Partial<Request>, RequestInit?]
    const finish = attempt(() => start(options?.method ?? input.method ?? 'GET', input.url ?? input))
    if (!finish) return answer
    // The app gets the derived promise, so a rejection that it leaves unhandled stays unhandled.
    return answer.then(
      (response) => {
        // An opaque response hides its status, but it is an answer.
        attempt(() => finish(response.status || 200, response))
        return response
      },
      (error) => {
        attempt(() => {
          const signal = options?.signal ?? input.signal
          if (!signal || !signal.aborted || error.name === 'TimeoutError') finish(0, error)
        })
        throw error
      },
    )
  })
}

function watchXhr(start: Start): Stop {
  const finishes = new WeakMap<XMLHttpRequest, Finish | undefined>()

  function onEnd(this: XMLHttpRequest): void {
    attempt(() => finishes.get(this)?.(this.status, this))
  }

  return patch(
    XMLHttpRequest.prototype,
    'open',
    (original) =>
      function (this: XMLHttpRequest, ...args: [method: string, url: string | URL]) {
        original.apply(this, args as never)
        finishes.set(
          this,
          attempt(() => start(...args)),
        )
        // An XHR can be opened again, but a listener is only added once.
        for (const type of ['load', 'error', 'timeout']) this.addEventListener(type, onEnd, true)
      },
  )
}
