import type { CaptureOptions, ClientOptions, SharedCaptures } from './core/options.ts'
import type { Extension } from './extension.ts'
import type { Router } from './vue/types.ts'

/** Each is on unless it is `false`. */
export interface Captures extends SharedCaptures {
  /** Errors in components. */
  vue?: boolean
  /** Errors in route guards, and lazy routes that fail to load. */
  router?: boolean
  /** Uncaught errors. */
  window?: boolean
  /** Unhandled rejections. */
  rejection?: boolean
  /** The errors of same-origin iframes. */
  iframe?: boolean
  /** Images, scripts and styles that fail to load. */
  resource?: boolean
  /** `fetch` and XHR: each is a breadcrumb, and a warning if it gets a 5xx or no answer. */
  request?: boolean
  /** Console lines: each is a breadcrumb, and `console.error` a warning. */
  console?: boolean
  /** Clicks, as breadcrumbs. */
  click?: boolean
  /** Route changes, as breadcrumbs. */
  route?: boolean
  /** Counts the page load and its route patterns, in at most two small requests. */
  visit?: boolean
}

export interface WitnessOptions extends ClientOptions {
  /** The app's vue-router, version 3 or later. Without one, routes come from the History API. */
  router?: Router
  /** Turns built-in captures off: `{ console: false }`. */
  captures?: Captures
  extensions?: Extension[]
}

export interface PageCaptureOptions extends CaptureOptions {
  /** The component in which it happened, as Vue gives it to `errorCaptured` or Nuxt to `vue:error`. */
  instance?: unknown
  /** The `info` that came with `instance`. */
  info?: string
}
