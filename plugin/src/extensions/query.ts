import { stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { reportMistake } from './caught.ts'

interface Cache {
  subscribe(listener: (event: { type: string; action?: { type: string; error?: unknown } }) => void): Stop
}

interface QueryClient {
  getQueryCache(): Cache
  getMutationCache(): Cache
}

/** Reports the programming errors that end a query or a mutation of TanStack Query, once its retries are spent. */
export function queryErrors(client: QueryClient): Extension {
  return (host) =>
    stopAll(
      [client.getQueryCache(), client.getMutationCache()].map((cache) =>
        cache.subscribe(({ action }) => action?.type === 'error' && reportMistake(host, action.error, 'query')),
      ),
    )
}
