import { patch } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import { print } from '../core/print.ts'
import type { Host } from '../extension.ts'
import type { Route, RouterHooks } from '../vue/types.ts'
import { lastLogged } from './console.ts'

/** Guards that throw, and lazy routes that fail to load. A link swallows both, so no other capture sees them. */
export function watchRouterErrors(host: Host, router: RouterHooks): Stop {
  const { history } = router
  let appListeners = 0

  function onError(error: unknown, to: Route | undefined = history?.pending): void {
    host.capture(error, { capture: 'router', data: { from: host.route()?.fullPath, to: to?.fullPath } })
    // The router logs an error only while nobody listens.
    if (history ? history.errorCbs.length === 1 : appListeners === 0 && !lastLogged.includes(error))
      print('error', error)
  }

  const stopListening = router.onError(onError)
  if (history) return () => (history.errorCbs = history.errorCbs.filter((listener) => listener !== onError))
  // Later versions keep their listeners to themselves. Those added from now on can be counted, but an earlier one
  // only shows by logging the error.
  const stopCounting = patch(router, 'onError', (original) => (listener) => {
    const stop = original(listener)
    appListeners++
    return stopAll([stop, () => appListeners--])
  })
  return stopAll([stopListening, stopCounting])
}
