<script setup lang="ts">
import { describeFix, type IssueDetails } from '@vue-witness/protocol'
import { computed } from 'vue'
import { whereFixed } from '../triage/words.ts'
import { formatRelease } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'

const { issue } = defineProps<{ issue: IssueDetails; resolvedAt: string }>()
const holds = computed(() => issue.fix?.verdict === 'holds')
const release = computed(() => formatRelease(issue.fix?.release ?? ''))
</script>

<template>
  <div class="note" :class="holds ? 'good' : 'info'" role="group" aria-label="The fix">
    <p v-if="issue.fix">
      <b>{{ holds ? 'The fix holds.' : 'The fix is not proven yet.' }}</b> {{ describeFix(issue.fix) }}
    </p>
    <p v-else><b>Waiting for the fix to go live.</b></p>
    <p class="muted">
      Resolved <TimeAgo :time="resolvedAt" />{{ whereFixed(issue) && ',' }}{{ whereFixed(issue)
      }}{{ issue.fixedInNext && release ? `, which is ${release}` : '' }}.
      <template v-if="!issue.fix"
        >A report from that release reopens it. Until then, reports are only counted.</template
      >
      <template v-else-if="release">A report from that release or a later one reopens it.</template>
      <template v-else>Any new report reopens it.</template>
    </p>
  </div>
</template>

<style scoped>
p:first-child {
  font-size: 0.875rem;
}

b {
  color: var(--tone);
  font-weight: 600;
}
</style>
