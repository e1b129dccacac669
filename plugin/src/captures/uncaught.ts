import { listen } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { type Fields } from '../core/snapshot.ts'
import { cleanText } from '../core/text.ts'
import type { Host } from '../extension.ts'
import type { Captures } from '../options.ts'
import type { EarlyEvents } from '../snippet.ts'
import { watchFrames } from './iframes.ts'

type Resource = HTMLImageElement & HTMLLinkElement

const EVENTS = ['error', 'unhandledrejection']

/** Marks an event, since an iframe or another app on the page may have a client too, from another copy of this file. */
const TAKEN: unique symbol = /* @__PURE__ */ Symbol.for('vue-witness')

/** Everything that ends as an event on a window: uncaught errors, unhandled rejections and failed resources. */
export function watchUncaught(host: Host, captures: Captures): Stop {
  function onEvent(event: Event & { [TAKEN]?: true }): void {
    const element = event.target as Resource
    const capture = event.type !== 'error' ? 'rejection' : element.localName ? 'resource' : 'window'
    if (event[TAKEN] || captures[capture] === false) return
    event[TAKEN] = true
    if (capture === 'resource') reportResource(host, element)
    else if (capture === 'window') reportError(host, event as ErrorEvent)
    // Promise libraries announce theirs with a `CustomEvent`.
    else host.capture(((event as CustomEvent).detail ?? event).reason, { capture })
  }

  const watch = (target: Window): Stop => stopAll(EVENTS.map((type) => listen(target, type, onEvent)))

  const early = (self as { witnessEarly?: EarlyEvents }).witnessEarly
  if (early) {
    for (const type of EVENTS) removeEventListener(type, early, true)
    // A moment later, so that these too get the user and tags that the app sets as it starts.
    queueMicrotask(() => attempt(() => early.forEach(onEvent)))
  }
  return captures.iframe === false ? watch(self) : watchFrames(self, watch)
}

function reportError(host: Host, event: ErrorEvent): void {
  // The browser's notice that it has put off some resize callbacks until the next frame.
  if (!event.error && /^ResizeObserver loop/.test(event.message)) return
  // A thrown string has no stack, but the event knows where it was thrown.
  const stack = event.filename && event.lineno ? `    at ${event.filename}:${event.lineno}:${event.colno}` : undefined
  host.capture(event.error ?? event.message, { capture: 'window', stack })
}

function reportResource(host: Host, element: Resource): void {
  const address: unknown = element.currentSrc || element.src || element.href
  // A failed preload is only a hint: if the file is needed, its real load fails too. An empty `src` loads nothing.
  if (typeof address !== 'string' || !address || element.getAttribute('src') === '') return
  if (element.rel && element.rel !== 'stylesheet') return
  const url = cleanText(address)
  host.warn({
    subject: `Failed to load <${element.localName}> ${url.split(/[?#,]/)[0]}`,
    details: { capture: 'resource', name: 'ResourceError', request: { url } },
    // A bundler's loader throws an error that names the chunk.
    explains: (thrown) => String((thrown as Fields).message).includes(new URL(address).pathname),
  })
}
