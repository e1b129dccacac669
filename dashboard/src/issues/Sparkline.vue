<script setup lang="ts">
import { computed } from 'vue'
import { plural } from '../ui/format.ts'

const HEIGHT = 26
const STEP = 5

const { counts } = defineProps<{ counts: number[] }>()
const total = computed(() => counts.reduce((sum, count) => sum + count, 0))
const bars = computed(() => {
  const highest = Math.max(...counts)
  const bar = (count: number, index: number) =>
    `M${index * STEP + 2} ${HEIGHT}v-${3 + (count / highest) * (HEIGHT - 3)}`
  return counts.map((count, index) => (count ? bar(count, index) : '')).join('')
})
</script>

<template>
  <svg :viewBox="`0 0 ${counts.length * STEP} ${HEIGHT}`" preserveAspectRatio="none" role="img">
    <title>{{ plural(total, 'report') }} in the last 24 hours</title>
    <path class="base" :d="`M0.25 ${HEIGHT - 0.5}h${counts.length * STEP}`" />
    <path class="bars" :d="bars" />
  </svg>
</template>

<style scoped>
svg {
  width: 100%;
  height: 26px;
}

.base {
  stroke: var(--line-strong);
  stroke-dasharray: 3.5 1.5;
}

.bars {
  stroke: var(--chart-quiet);
  stroke-width: 3.5;
}
</style>
