import type { Frame, StoredReport } from '@vue-witness/protocol'

/** All that grouping may depend on. */
export interface Fault extends Pick<
  StoredReport,
  'name' | 'message' | 'stack' | 'frames' | 'causes' | 'capture' | 'fingerprint' | 'request' | 'userAgent'
> {
  componentName: string | null
  /** The names of the enclosing components, nearest first. */
  ancestors: string[]
  /** The route's pattern if the app has a router, otherwise the page's path with ids replaced by `:id`. */
  page: string | null
  /** Where the page came from, such as `https://shop.example`. */
  origin: string | null
  /** The values of the route's parameters that name a record, such as a slug. */
  routeIds: string[]
  /** The route that was being left, if the fault came with a navigation and names no component. */
  leftPage: string | null
  /** The error's own `code`. */
  code: string | null
  /** The app is a browser extension. If there is an `origin`, it runs as a content script in that site's page. */
  isExtension: boolean
  sender: Sender
  witnessed: Witnessed
  /** The call of `console.error`, for an error that was logged. */
  loggedAt: Frame | null
}

/** What the client saw around a fault. Not every client tells. */
export interface Witnessed {
  /** The app itself aborted the request. */
  aborted?: true
  /** The page was being left or hidden. */
  leaving?: true
  offline?: true
  translated?: true
  /** The page keeps a recording. `false` if the server rendered the page, which can't be replayed. */
  recorded?: boolean
  /** Where the script that started the client came from. */
  origins?: string[]
}

/** `person` stands for whatever is not known to be one of the others. */
export type Sender = 'person' | 'bot' | 'server'

/** What a project's settings add to the rules. */
export interface ProjectRules {
  noise?: NoisePattern[] | undefined
  appHosts?: string[] | undefined
}

/** Each part that is given must be found in the report. */
export type NoisePattern = Partial<Record<'message' | 'script' | 'request' | 'userAgent', string | RegExp | undefined>>
