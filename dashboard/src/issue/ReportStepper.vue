<script setup lang="ts">
import type { ReportList } from '@vue-witness/protocol'
import { computed } from 'vue'
import { useKeys } from '../shell/keys.ts'
import { formatNumber } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import TimeAgo from '../ui/TimeAgo.vue'

const { reports } = defineProps<ReportList & { total: number }>()
const shown = defineModel<string>({ required: true })
const index = computed(() => reports.findIndex(({ id }) => id === shown.value))
const steps = computed(
  () =>
    [
      { label: 'Oldest report', icon: 'first', to: reports.length - 1 },
      { label: 'Older report', icon: 'left', to: index.value + 1 },
      { label: 'Newer report', icon: 'right', to: index.value - 1 },
      { label: 'Newest report', icon: 'last', to: 0 },
    ] as const,
)

const canGo = (to: number): boolean => to !== index.value && to in reports

function go(to: number): void {
  if (canGo(to)) shown.value = reports[to]!.id
}

useKeys({ '[': () => go(index.value + 1), ']': () => go(index.value - 1) })
</script>

<template>
  <nav aria-label="Reports">
    <p v-if="reports[index]" aria-live="polite">
      <b>Report {{ reports.length - index }} of {{ reports.length }}</b>
      <span v-if="total > reports.length" class="muted wide-only"> kept, of {{ formatNumber(total) }} counted</span>
      <span class="muted"> · <TimeAgo :time="reports[index]!.receivedAt" /></span>
    </p>
    <p v-else-if="reports.length > 0" class="muted">This report is not among the {{ reports.length }} that are kept.</p>
    <div class="push">
      <button
        v-for="{ label, icon, to } in steps"
        :key="label"
        class="button square"
        data-repeats
        :aria-label="label"
        :title="label"
        :aria-disabled="!canGo(to)"
        @click="go(to)"
      >
        <Icon :name="icon" />
      </button>
    </div>
  </nav>
</template>

<style scoped>
nav,
div {
  display: flex;
  gap: 4px;
  align-items: center;
  font-size: 0.8125rem;
}

b {
  font-weight: 600;
}
</style>
