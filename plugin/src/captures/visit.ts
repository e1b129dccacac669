import { MAX_VISIT_ROUTES, type VisitMessage } from '@vue-witness/protocol'
import { listen } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { createId } from '../core/id.ts'
import { postOnce } from '../core/post.ts'
import type { Host } from '../extension.ts'
import type { WitnessOptions } from '../options.ts'

/** How long the first message waits for a router's first route. */
const FIRST_DELAY = 1000

/** One page load. Other copies of the client read these fields too, so the build must not shorten their names. */
interface Visit {
  id: string
  /** How many messages have been sent. */
  count: number
  /** Every pattern that has been seen. */
  seen: Set<string>
  /** Those that no message has named yet. */
  routes: string[]
}

/** Counts the page load in at most two messages, and marks its reports, so that the receiver can tell that it failed. */
export function watchVisit(host: Host, { router, sampleRate = 1 }: WitnessOptions): Stop {
  const url = `${host.projectUrl}/visits`
  // All of a project's clients on the page share one visit.
  const visit = ((self as unknown as Record<symbol, Visit>)[Symbol.for(url)] ??= {
    id: createId(),
    count: 0,
    seen: new Set(),
    routes: [],
  })

  function send(): void {
    // A prerendered page may never be shown.
    if ((document as { prerendering?: boolean }).prerendering) return
    const message: VisitMessage = {
      environment: host.environment,
      release: host.release,
      first: visit.count === 0 || undefined,
      routes: visit.routes.length > 0 ? visit.routes.splice(0, MAX_VISIT_ROUTES) : undefined,
      sampleRate: sampleRate < 1 ? sampleRate : undefined,
    }
    visit.count++
    // A message has no id, so a second try could count twice.
    postOnce(url, JSON.stringify(message), true).catch(() => undefined)
  }

  function open(): void {
    if (visit.count === 0) send()
  }

  host.on('draft', (report) => (report.visit = visit.id))
  host.on('route', ({ pattern }) => {
    if (!pattern || visit.seen.has(pattern)) return
    visit.seen.add(pattern)
    visit.routes.push(pattern)
    open()
  })
  host.on('leave', () => (visit.count === 1 && visit.routes.length > 0 ? send() : open()))
  // It goes early, since a phone may close a tab with no event.
  setTimeout(() => attempt(open), router ? FIRST_DELAY : 0)
  // A client that is closed early counts its visit then, since its reports name it.
  return stopAll([listen(document, 'prerenderingchange', open), open])
}
