import { FEED_HEARTBEAT_SECONDS, type FeedEvents } from '@vue-witness/protocol'
import { onScopeDispose, ref } from 'vue'
import { apiUrl } from './client.ts'
import { paced } from './pace.ts'

const FIRST_RETRY_MS = 500
const LONGEST_RETRY_MS = 5000
const LONGEST_SILENCE_MS = 2.5 * FEED_HEARTBEAT_SECONDS * 1000
const TRAFFIC_PAUSE_MS = 2500

type Events = FeedEvents & { connected: object }

const events = new EventTarget()

export const feedState = ref<'connecting' | 'live' | 'lost'>('connecting')

/** Listens for as long as the calling component lives. */
export function onFeed<Name extends keyof Events>(name: Name, listener: (data: Events[Name]) => void): void {
  const onEvent = (event: Event): void => listener((event as CustomEvent).detail)
  events.addEventListener(name, onEvent)
  onScopeDispose(() => events.removeEventListener(name, onEvent))
}

/** For what any visit, report or upload can change. A busy site has several a second, so the calls are paced. */
export function onTraffic(listener: () => unknown, pauseMs = TRAFFIC_PAUSE_MS): void {
  const call = paced(async () => listener(), pauseMs)
  for (const name of ['visits', 'issues', 'maps'] as const) onFeed(name, call)
}

/** Keeps the feed connected for as long as the calling component lives. */
export function useFeed(onLost: () => void): void {
  let source: EventSource | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let retryMs = FIRST_RETRY_MS

  function after(delay: number, step: () => void): void {
    clearTimeout(timer)
    timer = setTimeout(step, delay)
  }

  function pass(name: string, detail: unknown): void {
    // A connection that a sleep or a change of network has cut fires no error.
    after(LONGEST_SILENCE_MS, retry)
    events.dispatchEvent(new CustomEvent(name, { detail }))
  }

  function disconnect(): void {
    clearTimeout(timer)
    source?.close()
  }

  // EventSource's own retries end for good at a proxy's first 502.
  function retry(): void {
    disconnect()
    if (retryMs > FIRST_RETRY_MS) {
      feedState.value = 'lost'
      onLost()
    }
    after(retryMs, connect)
    retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS)
  }

  function connect(): void {
    disconnect()
    // HTTP/1.1 gives a site six connections, which a few tabs opened from mails would use up.
    if (document.hidden) return
    source = new EventSource(apiUrl(['feed']))
    after(LONGEST_SILENCE_MS, retry)
    source.onerror = retry
    source.onopen = () => {
      feedState.value = 'live'
      retryMs = FIRST_RETRY_MS
      pass('connected', {})
      // Anything may have changed in the meantime.
      pass('issues', { ids: null })
      pass('maps', {})
      pass('alerts', {})
    }
    for (const name of ['issues', 'maps', 'visits', 'alerts', 'heartbeat'] satisfies (keyof FeedEvents)[])
      source.addEventListener(name, ({ data }) => pass(name, JSON.parse(data)))
  }

  connect()
  document.addEventListener('visibilitychange', connect)
  onScopeDispose(() => {
    document.removeEventListener('visibilitychange', connect)
    disconnect()
  })
}
