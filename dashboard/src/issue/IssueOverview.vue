<script setup lang="ts">
import type { IssueChart, IssueDetails } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { splitsOf } from '../report/facts.ts'
import { useQuery } from '../shell/query.ts'
import TagsCard from '../triage/TagsCard.vue'
import Loaded from '../ui/Loaded.vue'
import { PERIODS, periodSince, timesOf } from '../ui/periods.ts'
import Segmented from '../ui/Segmented.vue'
import TimeChart from '../ui/TimeChart.vue'
import SplitList from './SplitList.vue'

const { issue } = defineProps<{ issue: IssueDetails }>()

const period = useQuery('period', periodSince(issue.firstSeen))
const chart = useResource<IssueChart>(() => apiUrl(['issues', issue.id, 'chart'], { period: period.value }))

const splits = computed(() => splitsOf(issue))
</script>

<template>
  <aside class="stack" aria-label="The issue as a whole">
    <section class="card">
      <header>
        <h2>Over time</h2>
        <Segmented v-model="period" class="push" label="Period" :options="PERIODS" />
      </header>
      <div class="chart">
        <Loaded v-slot="{ data }" :resource="chart" what="the chart" :rows="3">
          <TimeChart
            :label="`Reports in the last ${period}`"
            :times="timesOf(data, data.counts)"
            :series="[{ label: 'Reports', values: data.counts }]"
            :height="136"
            bars
          />
        </Loaded>
      </div>
    </section>
    <slot />
    <section v-if="splits.length > 0" class="card">
      <header><h2>Where it happens</h2></header>
      <div class="card-body stack">
        <SplitList v-for="[title, split] in splits" :key="title" :title :split :total="issue.count" />
      </div>
    </section>
    <TagsCard :issue />
  </aside>
</template>

<style scoped>
.chart {
  min-height: 152px;
  padding: 10px 10px 6px 8px;
}
</style>
