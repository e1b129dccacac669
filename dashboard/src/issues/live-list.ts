import type { IssueList, IssueSort, ListedIssue } from '@vue-witness/protocol'
import { computed, shallowRef, watch } from 'vue'
import { apiUrl } from '../api/client.ts'
import { usePages } from '../api/pages.ts'
import { useResource } from '../api/resource.ts'
import { absorb, insert } from './arrivals.ts'

/** Past this many, a list that is left open drops the rows that no longer belong. It keeps a URL within what proxies take. */
const MAX_STRAYS = 300

export interface ListQuery {
  /** Without one, the list is of all projects. */
  project: string | undefined
  filters: Record<string, string> & { sort: IssueSort }
}

export function pathOf({ project }: ListQuery): string[] {
  return project === undefined ? [] : ['projects', project]
}

/** A list whose rows stay in place as they change. New rows wait for as long as `isInUse` says that the reader is working in it. */
export function useLiveList(query: () => ListQuery, isInUse: () => boolean) {
  const url = (parameters: object) => apiUrl([...pathOf(query()), 'issues'], { ...parameters })
  const { first, items, next, showMore } = usePages(
    (cursor) => url({ ...query().filters, cursor }),
    (page: IssueList) => page.issues,
  )
  const rows = shallowRef<ListedIssue[]>([])
  const lacking = (some: ListedIssue[], others: ListedIssue[]): ListedIssue[] => {
    const ids = new Set(others.map(({ id }) => id))
    return some.filter(({ id }) => !ids.has(id))
  }
  const waiting = computed(() => lacking(items.value, rows.value))
  let shownUrl: string | undefined

  function reveal(): void {
    const mayHaveGap = next.value && waiting.value.length === items.value.length
    rows.value = mayHaveGap ? items.value : insert(rows.value, waiting.value, query().filters.sort)
  }

  watch(
    [items, () => first.isLoading],
    () => {
      if (first.isLoading) return
      const isSameList = shownUrl === url(query().filters) && lacking(rows.value, items.value).length <= MAX_STRAYS
      shownUrl = url(query().filters)
      rows.value = isSameList && first.data ? absorb(rows.value, items.value, query().filters.sort) : items.value
      if (waiting.value.length > 0 && !isInUse()) reveal()
    },
    { immediate: true },
  )

  // Rows that others have resolved, or that newer ones have pushed off the pages, stay and are read by their ids.
  const strayIds = computed(() => lacking(rows.value, items.value).map(({ id }) => id))
  const strays = useResource<IssueList>(() =>
    strayIds.value.length > 0 ? url({ ids: strayIds.value.join(), limit: MAX_STRAYS }) : undefined,
  )
  watch([() => strays.data, () => strays.isLoading], () => {
    if (!strays.data || strays.isLoading) return
    // One that is not found has been merged into another, or deleted.
    const found = new Map(strays.data.issues.map((issue) => [issue.id, issue]))
    rows.value = rows.value.flatMap((row) => (strayIds.value.includes(row.id) ? (found.get(row.id) ?? []) : row))
  })

  /** After the reader's own change, its issues leave the list or come back to it at once. */
  async function settle(changed: Pick<ListedIssue, 'id'>[]): Promise<void> {
    await first.reload()
    const isChanged = ({ id }: ListedIssue): boolean => changed.some((issue) => issue.id === id)
    const kept = lacking(rows.value, lacking(rows.value.filter(isChanged), items.value))
    rows.value = insert(kept, items.value.filter(isChanged), query().filters.sort)
  }

  return { first, rows, waiting, next, reveal, showMore, settle }
}
