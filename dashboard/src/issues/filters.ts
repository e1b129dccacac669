import type { IssueSort } from '@vue-witness/protocol'
import { computed } from 'vue'
import { useQuery } from '../shell/query.ts'

/** The list's own parameters in the URL. They have the names that the API gives them. */
export function useFilters() {
  const narrowing = {
    search: useQuery('search'),
    level: useQuery('level'),
    release: useQuery('release'),
    firstRelease: useQuery('firstRelease'),
    user: useQuery('user'),
  }
  const status = useQuery('status', 'open')
  const sort = useQuery('sort', 'lastSeen' satisfies IssueSort)
  const narrowedBy = computed(() =>
    Object.fromEntries(Object.entries(narrowing).flatMap(([name, { value }]) => (value ? [[name, value]] : []))),
  )
  return { ...narrowing, status, sort, narrowedBy }
}
