import type {} from 'vue'
import { watchPage } from './browser/page.ts'
import { createOfflineStore } from './browser/offline-store.ts'
import { createCore, type Client } from './core/client.ts'
import { setDevelopmentDefaults } from './core/environment.ts'
import { attempt, stopAll } from './core/guard.ts'
import { manual } from './core/options.ts'
import type { PageEvents } from './extension.ts'
import type { PageCaptureOptions, WitnessOptions } from './options.ts'
import { describeComponent } from './vue/component.ts'
import { watchVueInDevelopment } from './vue/development.ts'
import { watchVue } from './vue/error-handler.ts'
import type { VueTarget } from './vue/types.ts'

/** The client of a page. It is also a Vue plugin. */
export interface Witness extends Client {
  captureError(error: unknown, options?: PageCaptureOptions): string | undefined
  /** Called by `app.use(witness)` in Vue 3, and by `Vue.use(witness)` in Vue 2. */
  install(appOrVue: object): void
}

declare module 'vue' {
  interface ComponentCustomProperties {
    $witness: Witness
  }
}

/** The client that was created or installed last. */
export let latest: Witness | undefined

/**
 * Starts reporting the errors of a page or a worker. Outside a browser, as in server-side rendering, it hooks and sends nothing.
 *
 * @example
 * app.use(createWitness({ endpoint: 'https://errors.example.com', router }))
 */
export function createWitness(given: WitnessOptions): Witness {
  const options = { ...given }
  if (typeof document !== 'undefined') {
    options.release ??= document.querySelector<HTMLMetaElement>('meta[name=witness-release]')?.content
  } else if ('WorkerLocation' in globalThis) {
    // The browser hands the uncaught errors of a dedicated worker on to its page.
    options.captures = { window: !self.postMessage, ...options.captures, iframe: false }
  } else options.enabled = false

  let watch = watchVue
  // Bundlers replace this expression, and leave all of this out of a production build.
  attempt(() => {
    if (process.env.NODE_ENV === 'development') watch = watchVueInDevelopment
    // As for Vue, any other value makes a development build, except that a test runner's is left to the test.
    if (process.env.NODE_ENV !== 'production' && process.env.NODE_ENV && process.env.NODE_ENV !== 'test')
      setDevelopmentDefaults(options)
  })

  const core = createCore<PageEvents>(options, { offlineStore: createOfflineStore })
  /** Empty once the client is closed, and while it is not enabled. */
  const stops = core.isEnabled ? [watchPage(core, options)] : []

  const witness: Witness = {
    ...core.client,
    captureError: (error, details) =>
      core.capture(error, {
        ...manual(details),
        component: describeComponent(details?.instance, details?.info, error),
      }),
    install(appOrVue) {
      const vue = appOrVue as VueTarget
      const globals = vue.config.globalProperties ?? vue.prototype!
      globals.$witness = latest = witness
      if (stops.length > 0 && options.captures?.vue !== false) stops.push(watch(vue, core.capture))
      core.emit('install', vue)
    },
    close() {
      const isDone = core.client.close()
      stopAll(stops)()
      return isDone
    },
  }
  return (latest = witness)
}
