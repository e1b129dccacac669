import { isSecretKey, isSecretParameter, MASK, type RouteDetails } from '@vue-witness/protocol'
import { listen, patch } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { snapshot } from '../core/snapshot.ts'
import { cleanText, hide } from '../core/text.ts'
import type { Page } from '../extension.ts'
import { beforeNavigation } from '../vue/navigation.ts'
import type { Route, RouterHooks } from '../vue/types.ts'

/** The token of `/reset/:token` also stands in the page's URL, in requests, and in the history of later reports. */
function hideParams({ params }: Route): void {
  for (const name in params) {
    const value = `${params[name] ?? ''}`
    // A short number, as in `/sessions/:sessionId`, also occurs within other numbers.
    if (isSecretKey(name)) hide(value, value, /^\d{0,5}$/.test(value))
    // The user has typed it, as in `/search/:words`.
    else if (cleanText(value) === MASK) hide(`/${value}`, value, true, true)
  }
}

function describeRoute(route: Route): RouteDetails {
  hideParams(route)
  const record = route.matched[route.matched.length - 1]
  return {
    name: route.name ? String(route.name) : undefined,
    // vue-router 3 spells the root as an empty path.
    pattern: record && (record.path || '/'),
    fullPath: cleanText(route.fullPath),
    params: snapshot(route.params),
    query: snapshot(route.query, isSecretParameter),
  }
}

export function watchRouter({ emit }: Page, router: RouterHooks): Stop {
  const arrive = (route: Route): void => attempt(() => emit('route', describeRoute(route)))
  const first = 'value' in router.currentRoute ? router.currentRoute.value : router.currentRoute
  if (first.matched.length > 0) arrive(first)
  // Errors and requests can come before the first navigation ends, or begins.
  attempt(() => {
    const opened = router.resolve(router.history?.getCurrentLocation() ?? router.options.history.location)
    hideParams(opened.route ?? opened)
  })
  return stopAll([
    beforeNavigation(router, hideParams),
    router.afterEach((to, _from, failure) => failure || arrive(to)),
  ])
}

export function watchHistory({ emit }: Page): Stop {
  let last: string | undefined

  function check(): void {
    const fullPath = location.pathname + location.search + location.hash
    // The receiver reads the query out of it.
    if (fullPath !== last) emit('route', { fullPath: cleanText(fullPath) })
    last = fullPath
  }

  const thenCheck = (original: History['pushState']): History['pushState'] =>
    function (this: History, ...args) {
      original.apply(this, args)
      attempt(check)
    }

  check()
  return stopAll([
    patch(history, 'pushState', thenCheck),
    patch(history, 'replaceState', thenCheck),
    // A change of the hash fires this too.
    listen(self, 'popstate', check),
  ])
}
