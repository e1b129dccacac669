<script setup lang="ts">
import type { IssueDetails } from '@vue-witness/protocol'
import { computed, watch } from 'vue'
import { useRoute, useRouter } from 'vue-router'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { lastList } from '../issues/last-list.ts'
import { useScope } from '../shell/scope.ts'
import { useTitle } from '../shell/title.ts'
import { showToast } from '../shell/toast.ts'
import Icon from '../ui/Icon.vue'
import Loaded from '../ui/Loaded.vue'
import IssueView from './IssueView.vue'

const { id } = defineProps<{ id: string }>()
const route = useRoute()
const router = useRouter()
const { project, query } = useScope()
const list = computed(() => lastList.value ?? { path: '/issues', query: query.value })
const issue = useResource<IssueDetails>(() => apiUrl(['issues', id]))

watch(
  () => issue.data,
  (_found, shown) => {
    if (`${shown?.id}` !== id || issue.failure?.status !== 404) return
    showToast(`Issue #${id} was deleted.`)
    void router.replace(list.value)
  },
)
useTitle(() => issue.data?.finding ?? issue.data?.title ?? `Issue ${id}`)

// A mail's link names no project, and may name an issue that has since been merged into another.
watch(
  () => issue.data,
  (found) => {
    if (found && !issue.isLoading && (`${found.id}` !== id || found.project !== project.value.name))
      void router.replace({ path: `/issues/${found.id}`, query: { ...route.query, project: found.project } })
  },
)
</script>

<template>
  <p class="way-back small muted">
    <RouterLink :to="list"><Icon name="back" /> Issues</RouterLink>
    <span aria-hidden="true">/</span>
    <span class="clip">{{ query.project }} #{{ id }}</span>
  </p>
  <IssueView v-if="issue.data" :key="issue.data.id" :issue="issue.data" />
  <div v-else class="card"><Loaded :resource="issue" what="the issue" :rows="8" /></div>
</template>

<style scoped>
.way-back,
a {
  display: flex;
  gap: 6px;
  align-items: center;
  color: var(--muted);
  text-decoration: none;
}

.way-back {
  margin-bottom: -6px;
}

a:hover {
  color: var(--text);
}
</style>
