<script setup lang="ts">
import type { IssueCounts, IssueSort, IssueStatus, ListedIssue } from '@vue-witness/protocol'
import { computed, defineAsyncComponent, useTemplateRef } from 'vue'
import { onBeforeRouteLeave } from 'vue-router'
import { apiUrl, type ApiFailure } from '../api/client.ts'
import { onFeed } from '../api/feed.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import { showToast } from '../shell/toast.ts'
import EmptyState from '../ui/EmptyState.vue'
import { plural } from '../ui/format.ts'
import KeyHints from '../ui/KeyHints.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import { useFilters } from './filters.ts'
import IssueFilters from './IssueFilters.vue'
import IssueTable from './IssueTable.vue'
import { lastList } from './last-list.ts'
import { useLiveList, type ListQuery } from './live-list.ts'
import { changeStatus, STATUS_ACTIONS } from './status.ts'

const SetupGuide = defineAsyncComponent(() => import('../setup/SetupGuide.vue'))
const HINTS = { move: 'jk', select: 'x', resolve: 'e', ignore: 'i', reopen: 'o', search: '/' }

const { project, environment, query: scope } = useScope()
const { status, sort, narrowedBy } = useFilters()
const table = useTemplateRef('table')

const matching = computed(() => ({ ...narrowedBy.value, environment: environment.value }))
const query = computed((): ListQuery => ({
  project: project.value.name,
  filters: { ...matching.value, status: status.value === 'all' ? '' : status.value, sort: sort.value as IssueSort },
}))
const { firstPage, rows, waiting, next, reveal, loadMore, apply } = useLiveList(
  () => query.value,
  (): boolean => table.value?.isInUse() ?? false,
)
const counts = useResource<IssueCounts>(() => apiUrl(['projects', project.value.name, 'issue-counts'], matching.value))
onFeed('issues', counts.refresh)
onBeforeRouteLeave((_to, from) => void (lastList.value = from.fullPath))

async function change(issues: ListedIssue[], to: IssueStatus): Promise<boolean> {
  const madeIn = JSON.stringify(query.value)
  const show = (changed: ListedIssue[]) => JSON.stringify(query.value) === madeIn && apply(changed)
  if (!(await changeStatus(issues, to))) return false
  show(issues.map((issue) => ({ ...issue, status: to })))

  async function undo(): Promise<void> {
    for (const { status } of STATUS_ACTIONS) {
      const alike = issues.filter((issue) => issue.status === status)
      if (alike.length > 0 && (await changeStatus(alike, status))) show(alike)
    }
  }
  const { done } = STATUS_ACTIONS.find(({ status }) => status === to)!
  showToast(`${done} ${plural(issues.length, 'issue')}.`, { label: 'Undo', run: undo })
  return true
}

const showMore = () => loadMore().catch((failure: ApiFailure) => showToast(failure.message))
</script>

<template>
  <PageHeader title="Issues"><ScopePickers /></PageHeader>
  <SetupGuide v-if="!project.hasIssues && rows.length === 0 && !firstPage.failure" />
  <template v-else>
    <IssueFilters :counts="counts.data" />
    <div class="card" :aria-busy="firstPage.isLoading">
      <Loaded :resource="firstPage" what="the issues" :rows="8">
        <IssueTable v-if="rows.length > 0" ref="table" :rows :waiting :change @reveal="reveal" />
        <EmptyState v-else-if="Object.keys(narrowedBy).length > 0" icon="search" title="No issues match">
          Try fewer words, or another status.
          <template #actions><RouterLink class="button" :to="{ query: scope }">Clear the filters</RouterLink></template>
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
    <KeyHints v-if="rows.length > 0" :hints="HINTS" />
  </template>
</template>
