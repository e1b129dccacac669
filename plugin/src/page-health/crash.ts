import type { Breadcrumb, Report } from '@vue-witness/protocol'
import { listen } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { createId } from '../core/id.ts'
import { cleanText } from '../core/text.ts'
import type { Host } from '../extension.ts'

const MAX_STEPS = 10
/** Another tab's change to `localStorage` can arrive after the news that its lock is free. */
const STORAGE_DELAY = 1000

/** One stretch of being visible. It has `unlock` once it holds its lock. */
interface Visit {
  key: string
  unlock?: () => void
}

/**
 * While it is visible, a page keeps a note in `localStorage` and holds a lock of the same name. The browser frees the
 * lock however the page ends, so a note with a free lock is a crash, and one of a busy or paused tab is not.
 */
export function watchCrashes(host: Host): Stop | void {
  // Only secure pages have locks.
  const { locks } = navigator
  if (!locks) return
  const prefix = `vue-witness-visit ${host.projectUrl} `
  let steps: Breadcrumb[] = []
  let visit: Visit | undefined
  let isStopped = false

  function writeNote(): void {
    if (!visit?.unlock) return
    const note: Partial<Report> = {
      time: new Date().toISOString(),
      environment: host.environment,
      release: host.release ?? '',
      location: cleanText(location.href),
      route: host.route(),
      breadcrumbs: steps,
    }
    attempt(() => localStorage.setItem(visit!.key, JSON.stringify(note)))
  }

  function arrive(): void {
    if (visit || document.hidden) return
    const own: Visit = (visit = { key: prefix + createId() })
    const hold = (unlock: (value: void) => void): void => {
      if (visit !== own) return unlock()
      own.unlock = unlock
      writeNote()
    }
    locks.request(own.key, () => new Promise(hold)).catch(() => {})
  }

  // A lock that is still held would also keep the page out of the back-forward cache.
  function sayGoodbye(): void {
    if (visit) attempt(() => localStorage.removeItem(visit!.key))
    visit?.unlock?.()
    visit = undefined
  }

  async function reportIfFree(key: string, lock: Lock | null): Promise<void> {
    if (!lock) return
    await new Promise((resolve) => setTimeout(resolve, STORAGE_DELAY))
    const note = localStorage.getItem(key)
    if (!note || isStopped) return
    localStorage.removeItem(key)
    host.capture('The page ended while it was visible', {
      ...JSON.parse(note),
      capture: 'crash',
      name: 'Crash',
      level: 'fatal',
      fingerprint: 'crash',
    })
  }

  for (const key of Object.keys(localStorage)) {
    if (key.startsWith(prefix))
      locks.request(key, { ifAvailable: true }, (lock) => reportIfFree(key, lock)).catch(() => {})
  }
  host.on('breadcrumb', (step) => {
    if (step.type !== 'click' && step.type !== 'route') return
    steps = [...steps, step].slice(-MAX_STEPS)
    writeNote()
  })
  // The visit that crashed is not this one, and its id was never stored.
  host.on('draft', (report) => {
    if (report.capture === 'crash') report.visit &&= createId()
  })
  host.on('route', writeNote)
  host.on('leave', sayGoodbye)
  arrive()

  return stopAll([
    listen(document, 'visibilitychange', arrive),
    () => {
      isStopped = true
      sayGoodbye()
    },
  ])
}
