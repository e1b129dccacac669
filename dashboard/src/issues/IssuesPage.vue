<script setup lang="ts">
import type { IssueCounts, IssueSort, IssueStatus, ListedIssue } from '@vue-witness/protocol'
import { computed, defineAsyncComponent, useTemplateRef } from 'vue'
import { onBeforeRouteLeave } from 'vue-router'
import { apiUrl, type ApiFailure } from '../api/client.ts'
import { onFeed } from '../api/feed.ts'
import { useResource } from '../api/resource.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import { showToast } from '../shell/toast.ts'
import { useMembers } from '../triage/members.ts'
import { readWhereFixed } from '../triage/requests.ts'
import { TASK_HINTS } from '../triage/tasks.ts'
import EmptyState from '../ui/EmptyState.vue'
import { plural } from '../ui/format.ts'
import KeyHints from '../ui/KeyHints.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import UserMatches from '../users/UserMatches.vue'
import { useFilters } from './filters.ts'
import IssueFilters from './IssueFilters.vue'
import IssueTable from './IssueTable.vue'
import { lastList } from './last-list.ts'
import { pathOf, useLiveList, type ListQuery } from './live-list.ts'
import { changeStatus, STATUS_ACTIONS } from './status.ts'

const SetupGuide = defineAsyncComponent(() => import('../setup/SetupGuide.vue'))
const TRIAGE_HINTS = { select: 'x', resolve: 'e', ignore: 'i', reopen: 'o', ...TASK_HINTS }

const { project, environment, query: scope } = useScope()
const { status, sort, narrowedBy, search, user, isOfAllProjects } = useFilters()
const { can } = useRights()
const table = useTemplateRef('table')
const matches = useTemplateRef('matches')

const matching = computed(() => ({ ...narrowedBy.value, environment: environment.value }))
const query = computed((): ListQuery => ({
  project: isOfAllProjects.value ? undefined : project.value.name,
  filters: { ...matching.value, status: status.value === 'all' ? '' : status.value, sort: sort.value as IssueSort },
}))
const { firstPage, rows, waiting, next, reveal, loadMore, apply, revisit } = useLiveList(
  () => query.value,
  (): boolean => table.value?.isInUse() ?? false,
)
const counts = useResource<IssueCounts>(() => apiUrl([...pathOf(query.value), 'issue-counts'], matching.value))
onFeed('issues', counts.refresh)
onBeforeRouteLeave((_to, from) => void (lastList.value = from.fullPath))

const members = useMembers(() => project.value.name)
/** The members, and the other addresses in the list. */
const people = computed(() => {
  const others = rows.value.flatMap(({ assignee }) => (assignee && !members.value.has(assignee) ? assignee : []))
  return new Map([...members.value, ...others.map((address) => [address, address] as const)])
})
const hints = computed(() => ({
  move: 'jk',
  ...(rows.value.some((row) => can('triage', row.project)) && TRIAGE_HINTS),
  search: '/',
}))

async function change(issues: ListedIssue[], to: IssueStatus): Promise<boolean> {
  const madeIn = JSON.stringify(query.value)
  const show = (changed: ListedIssue[]) => JSON.stringify(query.value) === madeIn && apply(changed)
  if (!(await changeStatus(issues, to))) return false
  const where = to === 'resolved' ? await readWhereFixed(issues) : ''
  show(issues.map((issue) => ({ ...issue, status: to, until: null })))

  async function undo(): Promise<void> {
    const stateOf = ({ status, until }: ListedIssue): string => JSON.stringify([status, until])
    for (const state of new Set(issues.map(stateOf))) {
      const alike = issues.filter((issue) => stateOf(issue) === state)
      const { status, until } = alike[0]!
      if (await changeStatus(alike, status, until)) show(alike)
    }
  }
  const { done } = STATUS_ACTIONS.find(({ status }) => status === to)!
  showToast(`${done} ${plural(issues.length, 'issue')}${where}.`, { label: 'Undo', run: undo })
  return true
}

const tell = (failure: ApiFailure) => showToast(failure.message)
const showMore = () => loadMore().catch(tell)
</script>

<template>
  <PageHeader title="Issues"><ScopePickers offers-all /></PageHeader>
  <SetupGuide v-if="!isOfAllProjects && !project.hasIssues && rows.length === 0 && !firstPage.failure" />
  <template v-else>
    <IssueFilters :counts="counts.data" :people @submit="matches?.open($event)" />
    <UserMatches ref="matches" :text="user || search" />
    <div class="card" :aria-busy="firstPage.isLoading">
      <Loaded :resource="firstPage" what="the issues" :rows="8">
        <IssueTable
          v-if="rows.length > 0"
          ref="table"
          :rows
          :waiting
          :change
          :people
          :revisit="(ids) => revisit(ids).catch(tell)"
          @reveal="reveal"
        />
        <EmptyState v-else-if="Object.keys(narrowedBy).length > 0" icon="search" title="No issues match">
          Try fewer words, or another status.
          <template #actions
            ><RouterLink class="button" :to="{ query: isOfAllProjects ? { projects: 'all' } : scope }"
              >Clear the filters</RouterLink
            ></template
          >
        </EmptyState>
        <EmptyState v-else-if="status === 'open'" class="good" icon="check" title="No open issues">
          New ones appear here as they happen.
        </EmptyState>
        <EmptyState v-else icon="box" :title="status === 'all' ? 'No issues' : `No ${status} issues`">
          There are none in {{ environment || 'any environment' }}.
        </EmptyState>
      </Loaded>
    </div>
    <button v-if="next" class="button centered" @click="showMore">Show more</button>
    <KeyHints v-if="rows.length > 0" :hints />
  </template>
</template>
