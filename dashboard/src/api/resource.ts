import { onScopeDispose, shallowReactive, watch } from 'vue'
import { request, type ApiFailure } from './client.ts'
import { paced } from './pace.ts'

const REFRESH_PAUSE_MS = 400

export interface Resource<Data> {
  /** Stays while the next URL loads, so that a page doesn't blink. */
  data: Data | undefined
  failure: ApiFailure | undefined
  isLoading: boolean
  /** Reads it again, and shows a failure. */
  reload(): Promise<void>
  /** Reads it again quietly, at a bounded rate however often it is called. A failure leaves the data as it is. */
  refresh(): void
}

/** The answer to a `GET`, read again whenever the URL changes. No URL means no data. `onGone` is called if a refresh gets a 404. */
export function useResource<Data>(url: () => string | undefined, onGone?: () => void): Resource<Data> {
  let newestLoad = 0
  let isDisposed = false

  async function reload(): Promise<void> {
    const load = ++newestLoad
    const from = url()
    Object.assign(resource, { isLoading: true, failure: undefined })
    const outcome = await (from ? request<Data>('GET', from) : Promise.resolve(undefined)).then(
      (data) => ({ data }),
      (failure: ApiFailure) => ({ data: undefined, failure }),
    )
    if (load === newestLoad) Object.assign(resource, outcome, { isLoading: false })
  }

  async function readQuietly(): Promise<void> {
    const load = newestLoad
    const from = url()
    if (!from || isDisposed) return
    const data = await request<Data>('GET', from).catch((failure: ApiFailure) => {
      if (failure.status === 404 && resource.data && load === newestLoad && !isDisposed) onGone?.()
      throw failure
    })
    if (load !== newestLoad) return
    // A load that is still on its way began earlier, and has the older answer.
    newestLoad++
    Object.assign(resource, { data, failure: undefined, isLoading: false })
  }

  const resource: Resource<Data> = shallowReactive({
    data: undefined,
    failure: undefined,
    isLoading: true,
    reload,
    refresh: paced(readQuietly, REFRESH_PAUSE_MS),
  })
  watch(url, reload, { immediate: true })
  onScopeDispose(() => (isDisposed = true))
  return resource
}
