<script setup lang="ts">
import type { Issue } from '@vue-witness/protocol'
import { describeUntil } from '../triage/words.ts'
import { LEVEL_TONES, NOISE_LABELS } from './status.ts'

defineProps<{ issue: Issue & { returnedAt?: string | null } }>()
</script>

<template>
  <span v-if="issue.noise" class="badge" title="It is counted, and alerts no one"
    >noise: {{ NOISE_LABELS[issue.noise] }}</span
  >
  <span v-else class="badge" :class="[LEVEL_TONES[issue.level], issue.level]">{{ issue.level }}</span>
  <span
    v-if="issue.status !== 'open'"
    class="badge"
    :class="{ good: issue.status === 'resolved' }"
    :title="issue.until ? `Ignored ${describeUntil(issue.until)}` : undefined"
  >
    {{ issue.until ? 'ignored for now' : issue.status }}
  </span>
  <span
    v-else-if="issue.returnedAt"
    class="badge warning"
    title="It came back after being resolved, or ignored for a while"
    >returned</span
  >
</template>

<style scoped>
.fatal {
  background: var(--danger);
  color: var(--surface);
}
</style>
