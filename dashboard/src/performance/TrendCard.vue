<script setup lang="ts">
import { formatMetric, METRIC_BANDS, type PerformanceTrend } from '@vue-witness/protocol'
import { computed, useTemplateRef, watch } from 'vue'
import { useResource } from '../api/resource.ts'
import EmptyState from '../ui/EmptyState.vue'
import Loaded from '../ui/Loaded.vue'
import Picker from '../ui/Picker.vue'
import TimeChart from '../ui/TimeChart.vue'
import { performanceUrl, type Filters } from './filters.ts'
import { METRIC_LABELS, parseSubject, PERCENTILES, subjectKey, subjectLabel } from './metrics.ts'

const { filters } = defineProps<{ filters: Filters }>()
const chosen = defineModel<string>({ required: true })

const subject = computed(() => parseSubject(chosen.value))
const label = computed(() => subjectLabel(subject.value))
const trend = useResource<PerformanceTrend>(() => performanceUrl({ ...filters, ...subject.value }, 'trend'))
const format = (value: number): string => formatMetric(subject.value.metric, value)

// A row far down the page can choose the subject.
const card = useTemplateRef('card')
watch(chosen, () => card.value?.scrollIntoView({ block: 'nearest' }))

/** The chart speaks local time, in which a UTC day can begin on the date before. */
const sameDateHere = (time: string): number => Date.parse(`${time.slice(0, 10)}T00:00`)

const limits = computed(() => METRIC_BANDS[subject.value.metric])
const bands = computed(
  () =>
    limits.value && [
      { from: 0, to: limits.value[0], color: '--accent-soft' },
      { from: limits.value[0], to: limits.value[1], color: '--warning-soft' },
      { from: limits.value[1], to: Number.MAX_VALUE, color: '--danger-soft' },
    ],
)
</script>

<template>
  <section ref="card" class="card">
    <header>
      <h2 class="wrap">{{ label }} {{ trend.data ? `by the ${trend.data.step}` : '' }}</h2>
      <span v-if="limits" class="small muted"
        >Good up to {{ format(limits[0]) }}, poor over {{ format(limits[1]) }}</span
      >
      <Picker
        v-model="chosen"
        class="push"
        label="Metric"
        :options="{ ...METRIC_LABELS, [subjectKey(subject)]: label }"
      />
    </header>
    <Loaded v-slot="{ data: { points, step } }" :resource="trend" what="the chart" :rows="6">
      <div v-if="points.some(({ percentiles }) => percentiles)" class="card-body">
        <TimeChart
          :label="`p50, p75 and p95 of ${label} over time`"
          :times="points.map(({ time }) => (step === 'day' ? sameDateHere(time) : Date.parse(time)))"
          :series="
            PERCENTILES.map((rank) => ({
              label: rank,
              values: points.map((point) => point.percentiles?.[rank] ?? null),
            }))
          "
          :bands
          :format
          :height="220"
        />
      </div>
      <EmptyState v-else icon="chart" title="Not measured in this period">
        Choose another metric, or a longer period.
      </EmptyState>
    </Loaded>
  </section>
</template>
