<script setup lang="ts">
import type { IssueChart, IssueDetails } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { splitsOf } from '../report/facts.ts'
import { useQuery } from '../shell/query.ts'
import TagsCard from '../triage/TagsCard.vue'
import { formatNumber, formatRelease, plural } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'
import { PERIODS, periodSince, timesOf } from '../ui/periods.ts'
import Segmented from '../ui/Segmented.vue'
import TimeAgo from '../ui/TimeAgo.vue'
import TimeChart from '../ui/TimeChart.vue'
import SplitList from './SplitList.vue'

const { issue } = defineProps<{ issue: IssueDetails }>()

const period = useQuery('period', periodSince(issue.firstSeen))
const chart = useResource<IssueChart>(() => apiUrl(['issues', issue.id, 'chart'], { period: period.value }))

const splits = computed(() => splitsOf(issue))
const sightings = computed(() => [
  { name: 'First seen', time: issue.firstSeen, release: issue.firstRelease },
  { name: 'Last seen', time: issue.lastSeen, release: issue.lastRelease },
])
</script>

<template>
  <aside class="stack" aria-label="The issue as a whole">
    <dl class="card card-body">
      <div v-for="(figure, name) in { Reports: issue.count, Users: issue.users }" :key="name">
        <dt class="small muted">{{ name }}</dt>
        <dd class="figure number">{{ formatNumber(figure) }}</dd>
        <dd v-if="name === 'Users' && issue.anonymousVisits" class="small muted" title="Loads of a page with no user">
          and {{ plural(issue.anonymousVisits, 'anonymous visit') }}
        </dd>
      </div>
      <div v-for="{ name, time, release } in sightings" :key="name">
        <dt class="small muted">{{ name }}</dt>
        <dd><TimeAgo :time /></dd>
        <dd v-if="release" class="small muted clip" :title="release">in {{ formatRelease(release) }}</dd>
      </div>
    </dl>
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
dl {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 12px;
}

.figure {
  font-size: 1.375rem;
  font-weight: 600;
  letter-spacing: -0.02em;
}

.chart {
  min-height: 152px;
  padding: 10px 10px 6px 8px;
}
</style>
