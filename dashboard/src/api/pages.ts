import { computed, shallowRef, watch } from 'vue'
import { showToast } from '../shell/toast.ts'
import { request, type ApiFailure } from './client.ts'
import { useResource } from './resource.ts'

/** A list that the API gives a page at a time. Only its first page is read again on `refresh`. */
export function usePages<Page extends { next: string | number | null }, Item>(
  url: (cursor?: string | number) => string,
  itemsOf: (page: Page) => Item[],
) {
  const first = useResource<Page>(() => url())
  const later = shallowRef<Page[]>([])
  const pages = computed(() => (first.data ? [first.data, ...later.value] : []))
  const items = computed(() => pages.value.flatMap(itemsOf))
  const next = computed(() => pages.value.at(-1)?.next ?? null)

  async function showMore(): Promise<void> {
    const from = url(next.value!)
    try {
      const page = await request<Page>('GET', from)
      if (next.value !== null && from === url(next.value)) later.value = [...later.value, page]
    } catch (failure) {
      showToast((failure as ApiFailure).message)
    }
  }

  /** For a change that may lie in a later page. */
  function restart(): Promise<void> {
    later.value = []
    return first.reload()
  }

  // Once the first page ends elsewhere, the later ones no longer follow on from it.
  watch([() => url(), () => first.data?.next], () => (later.value = []))
  return { first, items, next, showMore, restart }
}
