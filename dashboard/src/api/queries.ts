import type { FeedEvents } from '@vue-witness/protocol'
import { keepPreviousData, QueryClient } from '@tanstack/vue-query'
import { computed, shallowReactive } from 'vue'
import { request, type ApiFailure } from './client.ts'

// Every page reads its data through a query that is keyed by its URL. The feed marks the queries that it has outdated,
// and each of those reads again after a pause. So no page has to subscribe to anything.

export const queries = new QueryClient({
  defaultOptions: {
    queries: {
      // An answer that no page shows can't follow the feed, and may hold a user who has been erased since.
      gcTime: 0,
      // Stays while the next URL loads, so that a page doesn't blink.
      placeholderData: keepPreviousData,
      // The feed tells of an outage, and of its end.
      retry: false,
      networkMode: 'always',
      refetchOnWindowFocus: false,
    },
  },
})

const [SOON, PACED, SELDOM] = [250, 2000, 8000]

/** How long the first pattern that a URL matches waits after each event. A busy site has several events a second. */
const FOLLOWS: [RegExp, Partial<Record<keyof FeedEvents, number>>][] = [
  [/\/releases\/\d+\/changes$/, { maps: PACED }],
  // Drawing a chart again takes away the figures under the pointer.
  [/^api\/projects\/[^/]+\/adoption/, { visits: SELDOM }],
  [/^api\/projects\/[^/]+\/performance/, { timings: PACED }],
  [/^api\/projects(\/[^/]+\/(releases.*|arrivals))?$/, { issues: PACED, visits: PACED, maps: PACED, access: SOON }],
  // No event tells of a token's use, or of a notice's end.
  [/^api\/(session|members|tokens|projects\/[^/]+\/members)/, { access: SOON, heartbeat: SOON }],
  [/^api\/(alerts|channels|notices)/, { alerts: SOON, heartbeat: SOON }],
  // The proof of a fix grows with each visit.
  [/^api\/issues\/\d+$/, { issues: SOON, maps: SOON, visits: PACED }],
  [/./, { issues: SOON, maps: SOON }],
]

/** By URL, the pause after which an outdated query reads again. */
const outdated = shallowReactive(new Map<string, number>())

/** With no event, anything may have changed. `ids` are the issues that an event is about. */
export function markOutdated(event?: keyof FeedEvents, ids?: number[] | null): void {
  for (const { queryKey, state } of queries.getQueryCache().findAll({ type: 'active' })) {
    const url = queryKey[0] as string
    const pause = event ? FOLLOWS.find(([pattern]) => pattern.test(url))![1][event] : SOON
    const issue = /^api\/issues\/(\d+)/.exec(url)?.[1]
    // Before an issue has loaded, it is not known whether its id leads to another.
    const isAboutOthers = ids && issue && state.data !== undefined && !ids.includes(Number(issue))
    if (pause && !isAboutOthers) outdated.set(url, Math.min(pause, outdated.get(url) ?? pause))
  }
}

/** The options that make a query follow the feed. `kind` keeps a list's pages apart from a single answer of its URL. */
export function following(url: () => string | undefined, kind: 'one' | 'pages') {
  return {
    queryKey: computed(() => [url() ?? '', kind]),
    enabled: computed(() => url() !== undefined),
    refetchInterval: computed(() => outdated.get(url() ?? '') ?? false),
    shallow: true,
  }
}

/** An event that comes while the answer is on its way marks the query again. */
export function read<Answer>(url: string): Promise<Answer> {
  outdated.delete(url)
  return request<Answer>('GET', url).catch((failure: ApiFailure) => {
    // What is shown stays, and no further event may come to bring it up to date.
    const isShown = queries.getQueriesData({ queryKey: [url] }).some(([, data]) => data !== undefined)
    if (isShown && !(failure.status >= 400 && failure.status < 500)) outdated.set(url, PACED)
    throw failure
  })
}

/** Makes a change, and has the page read its data again. A request that got no answer may have been carried out too. */
export function send<Answer>(...change: Parameters<typeof request>): Promise<Answer> {
  return request<Answer>(...change).finally(() => void queries.invalidateQueries())
}

/** Deletes something. If it is gone already, an earlier try has worked. */
export async function remove(url: string): Promise<void> {
  await send('DELETE', url).catch((failure: ApiFailure) => {
    if (!failure.code.startsWith('unknown_')) throw failure
  })
}
