// The parts of a running Nuxt and Nitro that the module touches. It imports none, so one build serves every version.
import type { WitnessOptions } from '@vue-witness/plugin'
import type { NodeWitnessOptions } from '@vue-witness/plugin/node'

/** `runtimeConfig.public.witness`. */
export interface Settings {
  endpoint: string
  environment: string
  enabled: boolean
  project: string
  release: string
}

/** The default export of `witness.client.config.ts`. */
export interface WitnessClientConfig extends Omit<WitnessOptions, keyof Settings | 'router' | 'captures'> {
  /** Turns built-in captures off: `{ console: false }`. */
  captures?: Omit<NonNullable<WitnessOptions['captures']>, 'vue'>
}

/** The default export of `witness.server.config.ts`. */
export interface WitnessServerConfig extends Omit<NodeWitnessOptions, keyof Settings | 'captures'> {
  /** With `{ process: false }`, uncaught exceptions and unhandled rejections are not reported, and with `{ props: false }` no props are. */
  captures?: Pick<NonNullable<NodeWitnessOptions['captures']>, 'process' | 'props'>
}

export interface NuxtApp {
  $config: { public: { witness: Settings } }
  $router?: NonNullable<WitnessOptions['router']> & { currentRoute: { value: { matched: { path: string }[] } } }
  vueApp: { use(plugin: object): unknown; config: { globalProperties: Record<string, unknown> } }
  isHydrating: boolean
  payload: {
    /** What each key of `useAsyncData` and `useFetch` has failed with. */
    _errors: Record<string, unknown>
    error?: unknown
    /** Ours: this is the error page of a fault that the server has reported. */
    witnessed?: true
  }
  ssrContext?: {
    /** The error page is being rendered. */
    error?: boolean
    /** From Nuxt 4.7. */
    '~captureError'?: (error: unknown) => void
  }
  hook(name: 'vue:error', listener: (error: unknown, instance: unknown, info: string) => void): unknown
  hook(name: 'app:error', listener: (error: unknown) => void): unknown
  hook(name: 'page:view-transition:start', listener: (transition: { finished: Promise<void> }) => void): unknown
  hook(name: 'app:rendered', listener: () => void): unknown
}

export interface NitroHooks {
  hook(name: 'error', listener: (error: unknown, context?: { tags?: string[] }) => void): unknown
}

/** What may be found on a thrown value. */
export interface Thrown {
  name?: unknown
  message?: unknown
  stack?: unknown
  cause?: Thrown
  statusCode?: unknown
  status?: unknown
  statusText?: unknown
  /** The URL of a failed `$fetch`. */
  request?: unknown
  __nuxt_error?: true
  /** h3 made this error of something else that was thrown. */
  unhandled?: unknown
}
