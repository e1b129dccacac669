<script setup lang="ts">
import { ISSUE_TRENDS, type Release } from '@vue-witness/protocol'
import { computed } from 'vue'
import { formatNumber } from '../ui/format.ts'
import { TRENDS } from './words.ts'

const { release } = defineProps<{ release: Release }>()
const trends = computed(() => ISSUE_TRENDS.filter((trend) => release.issueCounts[trend] > 0))
</script>

<template>
  <span class="counts">
    <span v-for="trend in trends" :key="trend" class="badge" :class="TRENDS[trend].tone" :title="TRENDS[trend].meaning">
      {{ formatNumber(release.issueCounts[trend]) }} {{ trend }}
    </span>
    <span v-if="trends.length === 0 && release.state !== 'build'" class="muted">None reported</span>
  </span>
</template>

<style scoped>
.counts {
  display: contents;
}
</style>
