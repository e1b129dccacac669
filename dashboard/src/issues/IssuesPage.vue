<script setup lang="ts">
import type { IssueCounts, IssueSort } from '@vue-witness/protocol'
import { computed, defineAsyncComponent, onScopeDispose, useTemplateRef } from 'vue'
import { onBeforeRouteLeave } from 'vue-router'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import { useMembers } from '../triage/members.ts'
import { onUndone } from '../triage/requests.ts'
import { TASK_HINTS } from '../triage/tasks.ts'
import EmptyState from '../ui/EmptyState.vue'
import KeyHints from '../ui/KeyHints.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import UserMatches from '../users/UserMatches.vue'
import { useFilters } from './filters.ts'
import IssueFilters from './IssueFilters.vue'
import IssueTable from './IssueTable.vue'
import { lastList } from './last-list.ts'
import { pathOf, useLiveList, type ListQuery } from './live-list.ts'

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
const { first, rows, waiting, next, reveal, showMore, settle } = useLiveList(
  () => query.value,
  (): boolean => table.value?.isInUse() ?? false,
)
const counts = useResource<IssueCounts>(() => apiUrl([...pathOf(query.value), 'issue-counts'], matching.value))
const elsewhere = computed(() => Object.values(counts.data ?? {}).reduce((sum, count) => sum + count, 0))
onScopeDispose(onUndone(settle))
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
</script>

<template>
  <PageHeader title="Issues"><ScopePickers offers-all /></PageHeader>
  <SetupGuide v-if="!isOfAllProjects && !project.hasIssues && rows.length === 0 && !first.failure" />
  <template v-else>
    <IssueFilters :counts="counts.data" :people @submit="matches?.open($event)" />
    <UserMatches ref="matches" :text="user || search" />
    <div class="card" :aria-busy="first.isLoading">
      <Loaded :resource="first" what="the issues" :rows="8">
        <IssueTable v-if="rows.length > 0" ref="table" :rows :waiting :people :settle @reveal="reveal" />
        <EmptyState v-else-if="Object.keys(narrowedBy).length > 0" icon="search" title="No issues match">
          Try fewer words, or another status.
          <template #actions
            ><button v-if="elsewhere > 0" class="button primary" @click="status = 'all'">
              Show {{ elsewhere }} with another status</button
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
