import { useQuery } from '@tanstack/vue-query'
import { computed, type Ref } from 'vue'
import type { ApiFailure } from './client.ts'
import { following, queries, read } from './queries.ts'

export interface Resource<Data> {
  /** It may be the answer for the URL before, while `isLoading`. */
  readonly data: Data | undefined
  readonly failure: ApiFailure | undefined
  readonly isLoading: boolean
  reload(): Promise<unknown>
}

interface Query<Data> {
  data: Ref<Data | undefined>
  error: Ref<Error | null>
  isPlaceholderData: Ref<boolean>
  refetch(): Promise<unknown>
}

/** The answer to a `GET`, kept up to date by the feed. No URL means no data. */
export function useResource<Data>(url: () => string | undefined): Resource<Data> {
  const queryFn = ({ queryKey }: { queryKey: readonly string[] }) => read<Data>(queryKey[0]!)
  return toResource(useQuery({ ...following(url, 'one'), queryFn }, queries) as Query<Data>, url)
}

/** What is shown stays through an outage, but not once it is gone or no longer the reader's to see. */
export function toResource<Data>(query: Query<Data>, url: () => string | undefined): Resource<Data> {
  const failure = computed(() => {
    const error = (url() && (query.error.value as ApiFailure | null)) || undefined
    return query.data.value === undefined || error?.status === 403 || error?.status === 404 ? error : undefined
  })
  const data = computed(() => (url() && !failure.value ? query.data.value : undefined))
  return {
    get data() {
      return data.value
    },
    get failure() {
      return failure.value
    },
    get isLoading() {
      return !!url() && !failure.value && (data.value === undefined || query.isPlaceholderData.value)
    },
    reload: () => query.refetch(),
  }
}
