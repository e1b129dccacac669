// The parts of Vue and vue-router that the client touches. It imports neither, so that one build serves every version.

export type ErrorHandler = (error: unknown, instance?: unknown, info?: string) => unknown

export interface VueConfig {
  errorHandler?: ErrorHandler | null
  /** Vue 3 only. */
  globalProperties?: Record<string, unknown>
  /** Vue 3.5 and later. */
  throwUnhandledErrorInProduction?: boolean
}

/** A Vue 3 app, or the constructor of Vue 2. */
export interface VueTarget {
  version: string
  config: VueConfig
  /** Vue 2 only. */
  prototype?: Record<string, unknown>
  /** Vue 2 only. */
  util?: { warn(message: string, instance: unknown): void }
  /** Vue 3 only: what the app's components see of it. */
  _context?: { config: VueConfig; mixins: object[] }
}

export interface Instance {
  $options: {
    name?: string
    __name?: string
    _componentTag?: string
    components?: object
    methods?: object
    model?: { prop?: string }
  }
  $parent?: Instance | null
  $props?: Record<string, unknown>
  $slots: Record<string, { name: string }>
  /** Vue 2 only. */
  $scopedSlots?: Instance['$slots']
  /** Vue 2 only. */
  $vnode?: { context?: Instance; data?: { model?: unknown } }
  /** Vue 3 only. */
  $?: Internal
}

/** Vue 3's own record of a component, which is all that a Vapor component has. */
export interface Internal {
  type: object
  parent: Internal | null
  appContext: { components: object }
  props: Record<string, unknown>
  proxy?: Instance | null
  /** Not in Vapor. `ctx` came in 3.2. */
  vnode?: { props: Record<string, unknown> | null; ctx?: Internal | null }
  /** Vapor only: the names of all that its tag binds. */
  rawKeys?(): string[]
}

export interface Route {
  name?: string | symbol | null
  fullPath: string
  params: Record<string, unknown>
  query: Record<string, unknown>
  matched: readonly { path: string }[]
}

/** A router of vue-router 3 or later. */
export interface Router {
  currentRoute: unknown
  beforeEach(guard: never): unknown
  afterEach(hook: never): unknown
  onError(listener: never): unknown
}

/** The same, as the client calls it. The versions' own signatures have no common type. */
export interface RouterHooks {
  currentRoute: Route | { value: Route }
  beforeEach(guard: (to: Route, from: Route, next: (verdict: void) => void) => void): () => void
  afterEach(hook: (to: Route, from: Route, failure?: unknown) => void): () => void
  onError(listener: (error: unknown, to?: Route) => void): (() => void) | void
  /** vue-router 3 gives the route as `route`. */
  resolve(path: string): Route & { route?: Route }
  /** vue-router 3 only. */
  history?: { pending?: Route; errorCbs: unknown[]; getCurrentLocation(): string }
  /** vue-router 4 and later. */
  options: { history: { location: string } }
}
