<script setup lang="ts">
import { describeFix, type IssueDetails } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'

const { id, release } = defineProps<{ id: number; release: string | null }>()
const issue = useResource<IssueDetails>(() => apiUrl(['issues', id]))
const fix = computed(() => (issue.data?.fix?.release === release ? issue.data.fix : undefined))
</script>

<template>
  <p v-if="fix" class="wrap" :class="{ muted: fix.verdict !== 'holds' }">
    <b v-if="fix.verdict === 'holds'">The fix holds.</b> {{ describeFix(fix) }}
  </p>
</template>

<style scoped>
b {
  color: var(--accent);
  font-weight: 600;
}
</style>
