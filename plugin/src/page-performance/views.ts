import { listen } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'
import { watchRouteTimes } from '../vue/route-times.ts'
import type { Recorder } from './recorder.ts'

/** A query, and a hash that is no route. A change to those alone is no new page view. */
const NOT_PATH = /\?[^#]*|#(?!!?\/).*/g

/** Counts page views, and times each route change from its first guard to the frame that shows it. */
export function watchViews(host: Host, { view, add }: Recorder): Stop {
  let lastPath: string | undefined
  let lastRoute: string | undefined
  let hiddenAt = -1

  host.on('leave', () => (hiddenAt = performance.now()))
  const stopTiming = watchRouteTimes(host, ({ route, duration }) => {
    const path = route.fullPath.replace(NOT_PATH, '')
    if (path === lastPath) return
    const isChange = lastPath !== undefined
    lastPath = path
    // From a URL, the receiver makes a pattern itself.
    view((lastRoute = route.pattern ?? location.origin + path))
    if (!isChange || duration === undefined || document.hidden) return

    const reached = performance.now()
    requestAnimationFrame(() => {
      // A hidden page has no frames, so this one may have waited for the user's return.
      if (hiddenAt < reached - duration) add('routeChange', duration + performance.now() - reached, reached)
    })
  })
  return stopAll([
    stopTiming,
    listen<PageTransitionEvent>(window, 'pageshow', ({ persisted }) => persisted && lastRoute && view(lastRoute)),
  ])
}
