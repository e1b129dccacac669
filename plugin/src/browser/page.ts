import type { RouteDetails } from '@vue-witness/protocol'
import { watchClicks } from '../captures/clicks.ts'
import { watchConsole } from '../captures/console.ts'
import { watchRequests } from '../captures/requests.ts'
import { isNavigationFailure, watchRouterErrors } from '../captures/router-errors.ts'
import { watchHistory, watchRouter } from '../captures/routes.ts'
import { watchUncaught } from '../captures/uncaught.ts'
import type { Core } from '../core/client.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { projectUrl } from '../core/options.ts'
import { cleanText } from '../core/snapshot.ts'
import type { Page, PageEvents } from '../extension.ts'
import type { WitnessOptions } from '../options.ts'
import type { RouterHooks } from '../vue/types.ts'
import { watchLeaving } from './leaving.ts'
import { createWarnings } from './warnings.ts'

/** The open clients of this page, newest first. What belongs to no app is reported by the newest alone. */
let pages: Page[] = []

export interface WatchedPage extends Page {
  stop: Stop
}

/** Starts the built-in captures and the extensions. */
export function watchPage(core: Core<PageEvents>, options: WitnessOptions): WatchedPage {
  const { captures = {}, extensions = [] } = options
  const router = options.router as RouterHooks | undefined
  const warnings = createWarnings(core.capture)
  let route: RouteDetails | undefined

  const page: Page = {
    projectUrl: projectUrl(options),
    environment: options.environment || 'production',
    release: options.release,
    route: () => route,
    capture(thrown, details) {
      if (isNavigationFailure(thrown)) return
      const warning = warnings.claim(thrown)
      return core.capture(thrown, { request: warning?.details.request, ...details })
    },
    warn: warnings.hold,
    addBreadcrumb: core.client.addBreadcrumb,
    on: core.on,
    emit: core.emit,
  }
  const shared: Page = {
    ...page,
    warn: (warning) => pages[0] === page && !isNavigationFailure(warning.subject) && page.warn(warning),
  }

  core.on('draft', (report) => {
    report.location = cleanText(location.href, 2048)
    report.route ??= route
  })
  core.on('route', ({ route: reached }) => {
    const data = { ...reached, from: route?.fullPath }
    if (captures.route !== false) page.addBreadcrumb({ type: 'route', message: reached.fullPath, data })
    route = reached
  })
  core.on('leave', warnings.release)
  core.on('flush', warnings.release)

  const watchers = [
    // Extensions come first, so that they hear of the first route.
    ...extensions.map((extension) => () => extension(page)),
    () => watchLeaving(page, core.delivery),
    () => (router ? watchRouter(page, router) : watchHistory(page)),
    () => router && captures.router !== false && watchRouterErrors(page, router),
    () => watchUncaught(page, captures),
    () => captures.request !== false && watchRequests(shared),
    () => captures.console !== false && watchConsole(shared),
    () => captures.click !== false && watchClicks(page),
  ]
  pages = [page, ...pages]
  const stop = stopAll([
    ...watchers.map(attempt<Stop | false | void>),
    () => (pages = pages.filter((other) => other !== page)),
  ])
  return { ...page, stop }
}
