<script setup lang="ts">
import { now } from './clock.ts'
import { formatAge, formatTime } from './format.ts'

defineProps<{ time: string }>()
</script>

<template>
  <time :datetime="time" :title="formatTime(time, 'long')">{{ formatAge(time, now()) }}</time>
</template>

<style scoped>
time {
  white-space: nowrap;
}
</style>
