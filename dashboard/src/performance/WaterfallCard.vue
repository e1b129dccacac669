<script setup lang="ts">
import { formatMetric, type PageSpeed } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import Segmented from '../ui/Segmented.vue'
import { METRIC_LABELS, type Percentile } from './metrics.ts'
import { waterfallOf } from './waterfall.ts'

const { metrics } = defineProps<{ metrics: PageSpeed['metrics'] }>()
const rank = ref<Percentile>('p75')
const bars = computed(() => waterfallOf(metrics, rank.value))
const share = (time: number): string => `${(100 * time) / Math.max(1, ...bars.value.map(({ end }) => end))}%`
</script>

<template>
  <section v-if="bars.length > 0" class="card">
    <header>
      <h2>Load waterfall</h2>
      <Segmented v-model="rank" class="push" label="Percentile" :options="{ p50: 'p50', p75: 'p75', p95: 'p95' }" />
    </header>
    <dl class="card-body">
      <template v-for="{ metric, value, start, end, kind } in bars" :key="metric">
        <dt>{{ METRIC_LABELS[metric] }}</dt>
        <dd class="track" aria-hidden="true">
          <i :class="kind" :style="{ marginLeft: share(start), width: share(end - start) }" />
        </dd>
        <dd class="number">
          <span v-if="kind === 'milestone' || metric === 'firstByte' || metric === 'domReady'" class="muted">at</span>
          {{ formatMetric(metric, value) }}
        </dd>
      </template>
    </dl>
  </section>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: max-content 1fr max-content;
  gap: 4px 14px;
  align-items: center;
  font-size: 0.8125rem;
}

.number {
  text-align: end;
}

.track {
  border-radius: 3px;
  background: var(--sunken);
}

i {
  display: block;
  min-width: 2px;
  height: 11px;
  border-radius: 3px;
  background: var(--chart-quiet);
}

.network {
  background: var(--chart-2);
}

.document {
  background: var(--chart-3);
}
</style>
