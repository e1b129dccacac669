import type { Requests } from './requests.ts'
import type { NuxtApp, Thrown } from './types.ts'
import type { Guard } from './guard.ts'

/** Reports the faults of one server-side render. Those of route middleware reach only Nitro's hook. */
export function watchRender(nuxtApp: NuxtApp, { current, report }: Requests, guard: Guard): void {
  const { payload, ssrContext = {} } = nuxtApp
  const request = current()
  if (request) request.page ??= () => nuxtApp.$router?.currentRoute.value.matched.at(-1)?.path
  if (ssrContext.error && request?.ledger.isEmpty() === false) payload.witnessed = true
  /** The error page's own error is a copy of what has been dealt with. */
  const shown = ssrContext.error && payload.error

  // From 4.7, Nuxt keeps a handler's error from the visitor: it passes the error here, and stores a blank one.
  let blanksToCome = 0
  const captureError = ssrContext['~captureError']
  ssrContext['~captureError'] &&= (error) => {
    blanksToCome++
    report(error, { capture: 'async-data' })
    captureError!(error)
  }

  const checked = new Set<unknown>()
  /** No hook tells of a handler of `useAsyncData` that fails, but Nuxt keeps its error. */
  function checkHandlers(): void {
    for (const error of Object.values(payload._errors)) {
      if (!error || checked.has(error)) continue
      checked.add(error)
      if (blanksToCome > 0 && isBlank(error)) {
        blanksToCome--
        request?.ledger.add(error, { id: undefined })
      } else report(error, { capture: 'async-data' })
    }
  }

  nuxtApp.hook('app:rendered', () => guard(checkHandlers))
  nuxtApp.hook('vue:error', (error, instance, info) => {
    guard(checkHandlers)
    report(error, { capture: 'vue', instance, info })
  })
  nuxtApp.hook('app:error', (error) => {
    guard(checkHandlers)
    if (error !== shown) report(error, { capture: 'nuxt' })
  })
}

function isBlank({ cause }: Thrown): boolean {
  return cause?.status === 500 && cause.statusText === 'Internal Server Error' && !cause.stack
}
