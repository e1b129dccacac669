<script setup lang="ts">
import type { PageSpeed } from '@vue-witness/protocol'
import { computed } from 'vue'
import { formatCount } from '../ui/format.ts'
import { METRIC_LABELS } from './metrics.ts'
import MetricValue from './MetricValue.vue'

const VITALS = ['lcp', 'inp', 'cls', 'fcp', 'firstByte'] as const

const { speed } = defineProps<{ speed: PageSpeed }>()
const subject = defineModel<string>({ required: true })
const isSampled = computed(() => speed.views > speed.measuredViews)
</script>

<template>
  <section class="tiles" aria-label="Page views, and web vitals at p75">
    <div class="card tile">
      <span class="small muted">Page views</span>
      <span class="figure number">{{ isSampled ? '≈ ' : '' }}{{ formatCount(speed.views) }}</span>
      <span class="small muted">
        {{ formatCount(speed.visitors) }} {{ speed.visitors === 1 ? 'visitor' : 'visitors' }}
        {{ isSampled ? 'sampled' : '' }}
      </span>
    </div>
    <button
      v-for="metric in VITALS"
      :key="metric"
      class="card tile"
      :aria-pressed="subject === metric"
      @click="subject = metric"
    >
      <span class="small muted">{{ METRIC_LABELS[metric] }}</span>
      <span class="figure number"
        ><MetricValue :metric :value="speed.metrics[metric]?.p75" spelled
          ><span class="rank small muted">p75</span></MetricValue
        ></span
      >
    </button>
  </section>
</template>

<style scoped>
.tiles {
  display: grid;
  grid-template-columns: repeat(6, 1fr);
  gap: 12px;
}

.tile,
.figure {
  display: grid;
  gap: 2px;
  place-content: start;
  justify-items: start;
}

.tile {
  padding: 12px 14px;
  text-align: start;
}

.figure {
  font-size: 1.375rem;
  font-weight: 620;
  letter-spacing: -0.015em;
}

.rank {
  font-weight: 400;
}

.rank,
.figure :deep(.badge) {
  letter-spacing: 0;
}

button:hover {
  border-color: var(--line-strong);
}

button[aria-pressed='true'] {
  border-color: var(--accent);
  box-shadow: 0 0 0 1px var(--accent);
}

@media (max-width: 1100px) {
  .tiles {
    grid-template-columns: repeat(3, 1fr);
  }
}

@media (max-width: 560px) {
  .tiles {
    grid-template-columns: repeat(2, 1fr);
  }

  .tile {
    padding-inline: 10px;
  }

  .figure :deep(.badge) {
    white-space: normal;
  }
}
</style>
