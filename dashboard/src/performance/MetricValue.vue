<script setup lang="ts">
import { formatMetric, rateMetric, type Metric } from '@vue-witness/protocol'
import { computed } from 'vue'

const TONES = { good: 'good', 'needs improvement': 'warning', poor: 'danger' }

/** `spelled` shows the rating in words. Otherwise a shape tells it, since a colour alone would not reach everyone. */
const { metric, value } = defineProps<{ metric: Metric; value: number | undefined; spelled?: boolean }>()
const rating = computed(() => (value === undefined ? undefined : rateMetric(metric, value)))
</script>

<template>
  <span v-if="value === undefined" class="muted">–</span>
  <template v-else-if="spelled">
    <span>{{ formatMetric(metric, value) }} <slot /></span>
    <span v-if="rating" class="badge" :class="TONES[rating]">{{ rating }}</span>
  </template>
  <span v-else :title="rating">
    <i v-if="rating" role="img" :aria-label="rating" :class="TONES[rating]" />
    {{ formatMetric(metric, value) }}
  </span>
</template>

<style scoped>
i {
  display: inline-block;
  width: 8px;
  height: 8px;
  margin-right: 2px;
  background: var(--tone);
}

i.good {
  border-radius: 50%;
}

i.danger {
  clip-path: polygon(50% 0, 100% 100%, 0 100%);
}
</style>
