import { listen, patch } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { isNewThrow } from '../core/sightings.ts'
import { cleanText, type Fields } from '../core/snapshot.ts'
import type { Page } from '../extension.ts'

/** Firefox fails a page's requests as soon as a navigation begins, which can be long before `pagehide`. */
const CUT_OFF_TIME = 1000

/** Ends the record of a request. `source` is what the app was given: the response, the XHR or the error. */
type Finish = (status: number, source: unknown) => void
type Start = (method: string, url: unknown, referrerPolicy?: string) => Finish | undefined

export function watchRequests(page: Page): Stop {
  let cutOffUntil = 0

  const start: Start = (givenMethod, givenUrl, referrerPolicy) => {
    const { href } = new URL(String(givenUrl), document.baseURI)
    // Of any client on the page. An app's API may have such a path too, but hardly with the same referrer policy.
    const isOurs = href.includes('/api/projects/') && referrerPolicy === 'origin'
    if (isOurs || !href.startsWith('http')) return
    const startTime = performance.now()
    return (status, source) => {
      // As a sighting, the error is no news if the app then logs it or leaves it unhandled.
      if (!status && Date.now() < cutOffUntil) return void isNewThrow(source, 'request')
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
  return stopAll([
    watchFetch(start),
    watchXhr(start),
    listen(window, 'beforeunload', () => (cutOffUntil = Date.now() + CUT_OFF_TIME)),
  ])
}

/**
 * HTTP libraries keep the source on their errors. An app that throws its own tends to name the status, and one that
 * never looks at the status fails to parse the error page.
 */
function isFailureOf(thrown: Fields, source: unknown, status: number): boolean {
  const holdsSource = [thrown, thrown.request, thrown.response, thrown.cause].includes(source)
  const text = `${thrown.status} ${thrown.name} ${thrown.message}`
  const signs = [status, (source as Response).statusText, 'SyntaxError']
  return holdsSource || (status > 0 && signs.some((sign) => sign && text.includes(sign as string)))
}

function watchFetch(start: Start): Stop {
  return patch(window, 'fetch', (original) => (...args) => {
    const answer = original(...args)
    const [input, options] = args as [Request, Partial<Request>?]
    const read = <Key extends keyof Request>(key: Key) => options?.[key] ?? input[key]
    const finish = attempt(() => start(read('method') ?? 'GET', input.url ?? input, read('referrerPolicy')))
    if (!finish) return answer
    // The app gets the derived promise, so a rejection that it leaves unhandled stays unhandled.
    return answer.then(
      (response) => {
        // An opaque response hides its status, but it is an answer.
        attempt(() => finish(response.status || 200, response))
        return response
      },
      (error) => {
        attempt(() => (!read('signal')?.aborted || error.name === 'TimeoutError') && finish(0, error))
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
