<script lang="ts">
import { ref } from 'vue'

const TICK_MS = 20_000
const tick = ref(Date.now())
setInterval(() => (tick.value = Date.now()), TICK_MS)
</script>

<script setup lang="ts">
import { formatAge, formatTime } from './format.ts'

defineProps<{ time: string }>()
</script>

<template>
  <time :datetime="time" :title="formatTime(time, 'long')">{{ formatAge(time, Math.max(tick, Date.now())) }}</time>
</template>

<style scoped>
time {
  white-space: nowrap;
}
</style>
