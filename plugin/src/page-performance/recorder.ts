import type { Metric, PerformanceBatch, Timing } from '@vue-witness/protocol'
import type { Stop } from '../core/guard.ts'
import { post } from '../core/post.ts'
import type { Host } from '../extension.ts'
import { loadTimings } from './load.ts'

/** A page that stays in view sends once it holds this many, which fit a request that outlives the page. */
const MAX_HELD = 150
const MAX_NAME_LENGTH = 200
const MAX_REMEMBERED_VIEWS = 200

export interface Recorder {
  /** Counts a page view. What starts from now on belongs to this route. */
  view(route: string): void
  /** `start` is a time on the page's clock, and chooses the route. */
  add(metric: Metric, value: number, start: number, name?: string): void
  stop: Stop
}

export function createRecorder({ on, projectUrl, environment, release }: Host, sampleRate: number): Recorder {
  /** Newest first. */
  const visited: [start: number, route: string][] = []
  const views: string[] = []
  const timings: [Timing, start: number][] = []
  const sentOfLoad = new Set<string>()
  let isStopped = false

  // What came before the router's first navigation belongs to the route where that ended.
  const routeAt = (time: number): string =>
    (visited.find(([start]) => start <= time) ?? visited[visited.length - 1])?.[1] ??
    location.origin + location.pathname

  function add(metric: Metric, value: number, start: number, name?: string): void {
    if (isStopped) return
    timings.push([{ metric, value: +value.toFixed(4), name: name?.slice(0, MAX_NAME_LENGTH) }, start])
    sendIfFull()
  }

  function sendIfFull(): void {
    if (timings.length + views.length >= MAX_HELD) void send()
  }

  async function send(keepalive?: boolean): Promise<void> {
    // A prerendered page may never be shown.
    if (isStopped || (document as { prerendering?: boolean }).prerendering) return
    for (const [metric, value] of Object.entries(loadTimings()) as [Metric, number][]) {
      if (value >= 0 && !sentOfLoad.has(metric)) {
        sentOfLoad.add(metric)
        timings.push([{ metric, value }, 0])
      }
    }
    if (timings.length + views.length === 0) return
    const batch: PerformanceBatch = {
      environment,
      release,
      sampleRate,
      views: views.splice(0),
      timings: timings.splice(0).map(([timing, start]) => ({ ...timing, route: routeAt(start) })),
    }
    // A batch has no id, so it is never sent again.
    await post(`${projectUrl}/performance`, JSON.stringify(batch), keepalive).catch(() => {})
  }

  // `pagehide` comes while the page is still visible, and the vitals are only final once it is not.
  on('leave', () => document.hidden && send(true))
  on('flush', (sends) => sends.push(send(true)))

  return {
    view(route) {
      if (isStopped) return
      // The route of the load itself stays.
      if (visited.unshift([performance.now(), route]) > MAX_REMEMBERED_VIEWS) visited.splice(-2, 1)
      views.push(route)
      sendIfFull()
    },
    add,
    stop: () => (isStopped = true),
  }
}
