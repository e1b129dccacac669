<script setup lang="ts">
import type { IssueDetails } from '@vue-witness/protocol'
import { computed, shallowRef } from 'vue'
import { useRouter } from 'vue-router'
import { lastList } from '../issues/last-list.ts'
import { useKeys } from '../shell/keys.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import Icon from '../ui/Icon.vue'
import { TASKS, type Task } from './tasks.ts'
import { describeUntil } from './words.ts'

const { issue } = defineProps<{ issue: IssueDetails; members: Map<string, string> }>()

const router = useRouter()
const { query } = useScope()
const { can } = useRights()
const mayTriage = computed(() => can('triage', issue.project))
const task = shallowRef<Task>()

function finish(): void {
  if (task.value === TASKS.delete) void router.replace(lastList.value ?? { path: '/issues', query: query.value })
  task.value = undefined
}

useKeys({
  ...Object.fromEntries(Object.values(TASKS).map((each) => [each.key, () => mayTriage.value && (task.value = each)])),
  t: () => issue.ticketUrl && open(issue.ticketUrl, '_blank', 'noreferrer'),
})
</script>

<template>
  <p v-if="issue.until" class="note">Ignored {{ describeUntil(issue.until) }}. It then opens again, and alerts.</p>
  <div v-if="mayTriage || issue.assignee || issue.ticketUrl" class="row" role="group" aria-label="Triage">
    <button v-if="mayTriage" class="button assignee" @click="task = TASKS.assign">
      <Icon name="person" />
      <span class="clip">{{
        issue.assignee ? `Assigned to ${members.get(issue.assignee) ?? issue.assignee}` : 'Assign…'
      }}</span>
    </button>
    <span v-else-if="issue.assignee" class="muted wrap">
      Assigned to {{ members.get(issue.assignee) ?? issue.assignee }}
    </span>
    <a v-if="issue.ticketUrl" class="button" :href="issue.ticketUrl" target="_blank" rel="noreferrer">
      <Icon name="external" /> Open a ticket
    </a>
    <template v-if="mayTriage">
      <button
        v-for="each in [TASKS.ignore, TASKS.merge, TASKS.delete]"
        :key="each.key"
        class="button quiet"
        @click="task = each"
      >
        {{ each.verb }}…
      </button>
    </template>
  </div>
  <component :is="task.dialog" v-if="task" :issues="[issue]" @done="finish" @close="task = undefined" />
</template>

<style scoped>
.assignee {
  max-width: 100%;
}
</style>
