import { maskSecrets, type RouteDetails } from '@vue-witness/protocol'
import { watchClicks } from '../captures/clicks.ts'
import { watchConsole } from '../captures/console.ts'
import { watchFrames } from '../captures/iframes.ts'
import { watchPreloads } from '../captures/preloads.ts'
import { watchRequests } from '../captures/requests.ts'
import { watchRouterErrors } from '../captures/router-errors.ts'
import { watchHistory, watchRouter } from '../captures/routes.ts'
import { watchUncaught } from '../captures/uncaught.ts'
import { watchVisit } from '../captures/visit.ts'
import type { Core } from '../core/client.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { deepenStacks } from '../core/stack-depth.ts'
import { cleanText } from '../core/text.ts'
import type { Page, PageEvents } from '../extension.ts'
import type { WitnessOptions } from '../options.ts'
import type { RouterHooks } from '../vue/types.ts'
import { watchLeaving } from './leaving.ts'
import { hideTyping } from './typing.ts'
import { holdWarnings } from './warnings.ts'

const MAX_URL_LENGTH = 2048
/** What the translators of Chrome and of Edge leave in a page. */
const TRANSLATED = 'html[class*=translated-],font>font,[_msttexthash]'

/** The open clients of this page, oldest first. What belongs to no app is reported by the oldest alone. */
const pages = /* @__PURE__ */ new Set<Page>()

/** Starts the built-in captures and the extensions. */
export function watchPage(core: Core<PageEvents>, options: WitnessOptions): Stop {
  const { captures = {}, extensions = [] } = options
  const router = options.router as RouterHooks | undefined
  const origins = [...new Set(Error().stack?.match(/\w+:\/\/[^/]+/g))].map(maskSecrets)
  // Some machines always claim to be offline, so only a change counts.
  const wasOnline = navigator.onLine
  let route: RouteDetails | undefined

  const page: Page = {
    ...core,
    router,
    route: () => route,
    warn: holdWarnings(core),
  }
  const shared: Page = { ...page, warn: (warning) => [...pages][0] === page && page.warn(warning) }

  core.on('draft', (report) => {
    report.location ??= cleanText(location.href, MAX_URL_LENGTH)
    report.route ??= route
    report.clues = {
      ...report.clues,
      origins,
      offline: (wasOnline && !navigator.onLine) || undefined,
      translated: self.document?.querySelector(TRANSLATED) ? true : undefined,
    }
  })
  core.on('route', (reached) => {
    if (captures.route !== false) {
      page.addBreadcrumb({ type: 'route', message: reached.fullPath, data: { ...reached, from: route?.fullPath } })
    }
    route = reached
  })

  const watchers = [
    // The visit and the extensions come first, so that they hear of the first route. A worker is no visit.
    () => self.document && captures.visit !== false && watchVisit(page, options),
    ...extensions.map((extension) => () => extension(page)),
    () => watchLeaving(core),
    () => watchFrames(self, hideTyping),
    deepenStacks,
    () => watchPreloads(page),
    () => (router ? watchRouter(page, router) : watchHistory(page)),
    () => router && captures.router !== false && watchRouterErrors(page, router),
    () => watchUncaught(page, captures),
    () => captures.request !== false && watchRequests(shared),
    () => captures.console !== false && watchConsole(shared),
    () => captures.click !== false && watchClicks(page),
  ]
  pages.add(page)
  return stopAll([...watchers.map(attempt<Stop | false | void>), () => pages.delete(page)])
}
