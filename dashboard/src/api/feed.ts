import { FEED_HEARTBEAT_SECONDS, type FeedEvents } from '@vue-witness/protocol'
import { onScopeDispose, ref } from 'vue'
import { apiUrl } from './client.ts'
import { markOutdated } from './queries.ts'

const FIRST_RETRY_MS = 500
const LONGEST_RETRY_MS = 5000
const LONGEST_SILENCE_MS = 2.5 * FEED_HEARTBEAT_SECONDS * 1000
const EVENTS: (keyof FeedEvents)[] = ['issues', 'maps', 'visits', 'timings', 'alerts', 'access', 'heartbeat']

export const feedState = ref<'connecting' | 'live' | 'lost'>('connecting')

/** Keeps the feed connected for as long as the calling component lives. */
export function useFeed(onLost: () => void): void {
  let source: EventSource | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let retryMs = FIRST_RETRY_MS

  function after(delay: number, step: () => void): void {
    clearTimeout(timer)
    timer = setTimeout(step, delay)
  }

  function pass(event?: keyof FeedEvents, ids?: number[] | null): void {
    // A connection that a sleep or a change of network has cut fires no error.
    after(LONGEST_SILENCE_MS, retry)
    markOutdated(event, ids)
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
      // Anything may have changed in the meantime. The receiver also ends the feed when its reader's rights change.
      pass()
    }
    for (const name of EVENTS) source.addEventListener(name, ({ data }) => pass(name, JSON.parse(data).ids))
  }

  connect()
  document.addEventListener('visibilitychange', connect)
  onScopeDispose(() => {
    document.removeEventListener('visibilitychange', connect)
    disconnect()
  })
}
