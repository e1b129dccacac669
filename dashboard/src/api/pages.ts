import { useInfiniteQuery } from '@tanstack/vue-query'
import { computed, watch } from 'vue'
import { recall, remember } from '../shell/kept.ts'
import { showToast } from '../shell/toast.ts'
import { following, queries, read } from './queries.ts'
import { toResource } from './resource.ts'

type Cursor = string | number | undefined

/** A list that the API gives a page at a time. All its pages follow the feed, and are opened again on a return to it. */
export function usePages<Page extends { next: string | number | null }, Item>(
  url: (cursor?: Cursor) => string,
  itemsOf: (page: Page) => Item[],
) {
  const query = useInfiniteQuery(
    {
      ...following(url, 'pages'),
      queryFn: ({ pageParam }) => read<Page>(url(pageParam)),
      initialPageParam: undefined as Cursor,
      getNextPageParam: (page: Page) => page.next ?? undefined,
    },
    queries,
  )
  const pages = computed(() => query.data.value?.pages ?? [])
  const first = toResource({ ...query, data: computed(() => pages.value[0]) }, url)
  const items = computed(() => (first.data ? pages.value.flatMap(itemsOf) : []))
  const keptAs = (): string => `pages ${url()}`

  async function showMore(): Promise<void> {
    if (query.isFetchingNextPage.value) return
    const { error, data } = await query.fetchNextPage()
    if (error) showToast(error.message)
    else remember(keptAs(), Math.max(recall(keptAs(), 1), data!.pages.length))
  }

  watch([pages, () => first.isLoading], () => {
    if (!first.isLoading && query.hasNextPage.value && pages.value.length < recall(keptAs(), 1))
      void query.fetchNextPage()
  })
  return { first, items, next: query.hasNextPage, showMore }
}
