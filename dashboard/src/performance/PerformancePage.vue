<script setup lang="ts">
import { NAMED_METRICS, type PageMetric, type PerformanceSummary } from '@vue-witness/protocol'
import { computed, ref, watch } from 'vue'
import { useResource } from '../api/resource.ts'
import { useQuery } from '../shell/query.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import EmptyState from '../ui/EmptyState.vue'
import { releaseOptions } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import Picker from '../ui/Picker.vue'
import Segmented from '../ui/Segmented.vue'
import ComparisonCard from './ComparisonCard.vue'
import { performanceUrl, type Filters } from './filters.ts'
import { METRIC_LABELS, NAMED_WORDS, parseSubject, subjectKey } from './metrics.ts'
import SpeedTable from './SpeedTable.vue'
import SpeedTiles from './SpeedTiles.vue'
import TrendCard from './TrendCard.vue'
import WaterfallCard from './WaterfallCard.vue'

const PERIODS = { '24h': '24 h', '7d': '7 days', '30d': '30 days', '90d': '90 days' }
const HOURS: Record<string, number> = { '24h': 24, '7d': 7 * 24, '30d': 30 * 24, '90d': 90 * 24 }

const scope = useScope()
const period = useQuery('period', '7d')
const release = useQuery('release')
const route = useQuery('route')
const subject = useQuery('metric', 'lcp')

// Timings from different environments mean nothing together, so this page always shows one.
const usualEnvironment = ref('production')
const environment = computed({
  get: () => scope.environment.value || usualEnvironment.value,
  set: (value) => (scope.environment.value = value),
})

const filters = computed<Filters>(() => ({
  project: scope.project.value.name,
  environment: environment.value,
  release: release.value,
  route: route.value,
  hours: HOURS[period.value] ?? HOURS['7d']!,
}))
const summary = useResource<PerformanceSummary>(() => performanceUrl(filters.value))
const environments = computed(() => summary.data?.environments ?? [])
watch(environments, (names) => {
  if (names[0]) usualEnvironment.value = names.includes('production') ? 'production' : names[0]
})
const releases = computed(() => releaseOptions(summary.data?.releases ?? []))

// An answer for one route names no other, so those of the last answer for all stay on offer.
const routeNames = ref<string[]>([])
watch(
  () => summary.data,
  (data) => {
    if (data && !route.value) routeNames.value = data.routes.map((row) => row.route)
  },
)

const routeMetric = computed(() => {
  const { metric, name } = parseSubject(subject.value)
  return name ? 'lcp' : (metric as PageMetric)
})
const routeRows = computed(() =>
  (summary.data?.routes ?? []).map(({ route: name, views, visitors, metrics }) => {
    return { key: name, name, counts: [views, visitors], percentiles: metrics[routeMetric.value] }
  }),
)
const namedTables = computed(() =>
  NAMED_METRICS.map((metric) => ({
    metric,
    rows: (summary.data?.named ?? [])
      .filter((row) => row.metric === metric)
      .map((row) => ({ key: subjectKey(row), name: row.name, counts: [row.count], percentiles: row })),
  })).filter(({ rows }) => rows.length > 0),
)
</script>

<template>
  <PageHeader title="Performance">
    <ScopePickers project-only />
    <template v-if="environments.length > 0">
      <Picker v-model="environment" label="Environment" :options="environments" />
      <Picker v-model="release" label="Release" any="All releases" :options="releases" />
      <Picker v-model="route" label="Route" any="All routes" :options="routeNames" />
      <Segmented v-model="period" label="Period" :options="PERIODS" />
    </template>
  </PageHeader>

  <Loaded v-slot="{ data }" :resource="summary" what="the timings">
    <EmptyState v-if="environments.length === 0" class="card" icon="chart" title="No timings yet">
      Add <code>extensions: [pagePerformance()]</code> to <code>createWitness</code>. A page sends its timings when it
      is hidden or closed.
    </EmptyState>
    <EmptyState
      v-else-if="data.routes.length + data.named.length + Object.keys(data.metrics).length === 0"
      class="card"
      icon="chart"
      title="No timings match"
    >
      Choose a longer period, or another environment, release or route.
    </EmptyState>
    <template v-else>
      <SpeedTiles v-model="subject" :speed="data" />
      <TrendCard v-model="subject" :filters />
      <div class="pairs">
        <SpeedTable
          v-if="routeRows.length > 0"
          v-model="route"
          title="Routes"
          :note="METRIC_LABELS[routeMetric]"
          :metric="routeMetric"
          :columns="['Route', 'Views', 'Visitors']"
          :rows="routeRows"
        />
        <WaterfallCard :metrics="data.metrics" />
        <ComparisonCard v-if="data.releases.length > 1" :filters :releases="data.releases" />
        <SpeedTable
          v-for="{ metric, rows } in namedTables"
          :key="metric"
          v-model="subject"
          :title="NAMED_WORDS[metric].title"
          :columns="[NAMED_WORDS[metric].column, 'Count']"
          :metric
          :rows
        />
      </div>
    </template>
  </Loaded>
</template>

<style scoped>
.pairs {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 520px), 1fr));
  gap: var(--gap);
}
</style>
