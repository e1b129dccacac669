export type Level = 'fatal' | 'error' | 'warning' | 'info'

/** The part of the client that caught a report. The receiver keeps values that it does not know. */
export type Capture =
  | 'vue'
  | 'boundary'
  | 'router'
  | 'window'
  | 'rejection'
  | 'resource'
  | 'request'
  | 'console'
  | 'manual'
  | 'action'
  | 'query'
  | 'blank-page'
  | 'freeze'
  | 'crash'
  | 'dead-click'
  | 'shown'
  | 'process'
  | 'server'
  | 'nuxt'
  | 'async-data'
  | 'upstream'

/** Stands where a client left something out for lack of room. It is ASCII, since a page may not be UTF-8. */
export const CUT = '[cut]'

/** In a `fingerprint`, stands for the issue that the report would otherwise go to. The other parts then split that. */
export const DEFAULT_FINGERPRINT = '{{ default }}'

export interface User {
  id?: string | number
  name?: string
  email?: string
}

export interface RouteDetails {
  name?: string
  /** The route as the app declares it, such as `/orders/:id`. */
  pattern?: string
  fullPath: string
  params?: Record<string, unknown>
  query?: Record<string, unknown>
}

/**
 * One step before the fault. `message` reads on its own; `data` holds the parts:
 * - `route`: the fields of {@link RouteDetails}, and `from`
 * - `click`: `element`, `id`, `classes`, `text`, `x`, `y`
 * - `request`: `method`, `url`, `status`, `duration` in milliseconds
 * - `console`: `level`
 */
export interface Breadcrumb {
  type: 'route' | 'click' | 'request' | 'console' | 'store' | (string & {})
  /** ISO 8601. */
  time?: string
  message: string
  data?: Record<string, unknown>
}

export interface ComponentDetails {
  name?: string
  /** Names of the enclosing components, nearest first. */
  ancestors?: string[]
  props?: Record<string, unknown>
  /** What Vue passed to its error handler as `info`, untouched. */
  info?: string
}

/** One call of a stack that its sender has taken apart, as a sender in another language must. */
export interface SentCall {
  file?: string
  line?: number
  /** Given only for a script. A call with none is in source as it was written, and no map is looked for. */
  column?: number
  function?: string
  inApp?: boolean
  /** The source around `line`, which is shown unless a map applies. */
  code?: { firstLine: number; lines: string[] }
}

/** An error inside the reported one: a link of its `cause` chain, or a member of an `AggregateError`. */
export interface Cause {
  name?: string
  message: string
  stack?: string
  calls?: SentCall[]
}

/** The request that a server was answering, or that a page saw fail. */
export interface RequestDetails {
  method?: string
  url?: string
  /** The route's pattern, on a server. */
  route?: string
  /** Where one endpoint serves many operations: the name of this one, if the URL does not hold it. */
  operation?: string
  /** 0 when there was no answer. */
  status?: number
  /** In a page: the report that the server made of this failure, as its {@link REPORT_HEADER} names it. */
  reportId?: string
  /** On a server: a browser sent the request, so its page may be about to report the other side. */
  fromPage?: boolean
}

/** In a failed response, a server names its own report of the failure. */
export const REPORT_HEADER = 'x-witness-report'

/** What only the client can see of a fault's circumstances. The receiver judges by them. */
export interface Clues {
  /** The error is the abort of a request. A time-out is not. */
  aborted?: boolean
  /** The page was being left or hidden, which cuts its requests off. */
  leaving?: boolean
  /** The browser had lost its connection since the client started. */
  offline?: boolean
  /** A translator had changed the page. */
  translated?: boolean
  /** Where the scripts that started the client came from, its own first: the app's hosts, or the extension that it is. */
  origins?: string[]
  /** The page keeps a recording, and sends it if asked. `false` if the server rendered the page, which can't be replayed. */
  recorded?: boolean
  /** The stack of the call that logged the error. */
  loggedFrom?: string
}

/** One occurrence of a fault, as an app sends it. */
export interface Report {
  /** A UUID. It makes a resend harmless. */
  id?: string
  /** ISO 8601. */
  time?: string
  environment?: string
  release?: string
  level?: Level
  name?: string
  message: string
  /** The engine's own text. */
  stack?: string
  /** Innermost first. They take the place of `stack`. */
  calls?: SentCall[]
  /** The debug ID of each script that has one, by its URL. It finds the script's map, whatever its name and release. */
  debugIds?: Record<string, string>
  /** How many identical occurrences this report stands for. */
  count?: number
  /** The page's URL. */
  location?: string
  /** Defaults to the request's `User-Agent` header. */
  userAgent?: string
  capture?: Capture | (string & {})
  user?: User
  route?: RouteDetails
  component?: ComponentDetails
  request?: RequestDetails
  /** Outermost first. */
  causes?: Cause[]
  /** Oldest first. */
  breadcrumbs?: Breadcrumb[]
  tags?: Record<string, string>
  data?: Record<string, unknown>
  /** Reports with the same fingerprint form one issue, whatever their stacks say. */
  fingerprint?: string | string[]
  /** An earlier report that probably led to this one, such as the error before a blank page. */
  relatedReportId?: string
  /** A random id of the page load, if its visit is being counted. By it, a visit fails once however many reports it sends. */
  visit?: string
  clues?: Clues
}

/** The receiver's answer to a batch of reports. */
export interface Receipt {
  /** The reports that are now counted, resends included. */
  ids: string[]
  refused: { index: number; code: string; message: string }[]
  /** Those whose recording is wanted, since their issue has none for their release. */
  record?: string[]
}
