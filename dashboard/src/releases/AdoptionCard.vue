<script setup lang="ts">
import type { Adoption, Release } from '@vue-witness/protocol'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useQuery } from '../shell/query.ts'
import { useScope } from '../shell/scope.ts'
import type { ChartSeries } from '../ui/chart-options.ts'
import Loaded from '../ui/Loaded.vue'
import { PERIODS, periodSince, timesOf } from '../ui/periods.ts'
import Segmented from '../ui/Segmented.vue'
import TimeChart from '../ui/TimeChart.vue'
import { nameOf } from './words.ts'

/** From the newest release back. Green comes last, since it would pass for a verdict. */
const COLORS = ['--chart-2', '--chart-4', '--chart-3', '--chart-5', '--chart-1']

/** `visited` are the releases that have had visits, newest first. */
const { environment, visited } = defineProps<{ environment: string; visited: Release[] }>()
const { project } = useScope()
// At first the chart shows the last two deploys.
const period = useQuery('period', periodSince((visited[1] ?? visited[0])!.liveAt!))
const adoption = useResource<Adoption>(() =>
  apiUrl(['projects', project.value.name, 'adoption'], { environment, period: period.value }),
)

function seriesOf({ releases, total }: Adoption): ChartSeries[] {
  const named = releases.slice(-COLORS.length).map((release, index, { length }) => {
    return { label: nameOf(release), values: release.visits, color: COLORS[length - 1 - index] }
  })
  const others = total.map((count, step) => named.reduce((rest, { values }) => rest - values[step]!, count))
  return others.some((count) => count > 0)
    ? [{ label: 'Others', values: others, color: '--chart-quiet' }, ...named]
    : named
}
</script>

<template>
  <section class="card">
    <header>
      <h2>Adoption</h2>
      <span class="small muted wide-only">Visits by release</span>
      <Segmented v-model="period" class="push" label="Period" :options="PERIODS" />
    </header>
    <div class="chart">
      <Loaded v-slot="{ data }" :resource="adoption" what="the chart">
        <TimeChart
          v-if="data.releases.length > 0"
          :label="`Visits by release in the last ${period}`"
          :times="timesOf(data, data.total)"
          :series="seriesOf(data)"
          :height="140"
          bars
          has-legend
        />
        <p v-else class="muted centered">No visits in this period.</p>
      </Loaded>
    </div>
  </section>
</template>

<style scoped>
.chart {
  display: grid;
  align-items: center;
  min-height: 178px;
  padding: 10px 10px 10px 8px;
}
</style>
