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
    tag: useQuery('tag'),
    assignee: useQuery('assignee'),
  }
  // Someone who asks about a customer also wants the issues that are resolved by now.
  const status = useQuery('status', () => (narrowing.user.value ? 'all' : 'open'))
  const sort = useQuery('sort', 'lastSeen' satisfies IssueSort)
  const span = useQuery('projects')
  // A tag narrows nothing until its value has been begun.
  const isWhole = (name: string, value: string): boolean => (name === 'tag' ? /:./.test(value) : value !== '')
  const narrowedBy = computed(() =>
    Object.fromEntries(
      Object.entries(narrowing).flatMap(([name, { value }]) => (isWhole(name, value) ? [[name, value]] : [])),
    ),
  )
  return { ...narrowing, status, sort, narrowedBy, isOfAllProjects: computed(() => span.value === 'all') }
}
