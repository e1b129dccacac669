<script setup lang="ts">
import type { PerformanceSummary } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { useResource } from '../api/resource.ts'
import { useQuery } from '../shell/query.ts'
import { formatRelease, plural, releaseOptions } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'
import Picker from '../ui/Picker.vue'
import Segmented from '../ui/Segmented.vue'
import { compareReleases } from './comparison.ts'
import { performanceUrl, type Filters } from './filters.ts'
import { subjectKey, subjectLabel, type Percentile } from './metrics.ts'
import MetricValue from './MetricValue.vue'

const FIRST_ROWS = 8
const TONES = { better: 'good', worse: 'danger', same: '', 'few values': '' }
const percent = new Intl.NumberFormat('en', { style: 'percent', signDisplay: 'exceptZero' })

/** `releases` has at least two, newest first. */
const { filters, releases } = defineProps<{ filters: Filters; releases: string[] }>()
const options = computed(() => releaseOptions(releases))
const rank = ref<Percentile>('p75')
const showsAll = ref(false)

function useSide(name: string, usualIndex: number) {
  const chosen = useQuery(name)
  const release = computed({ get: () => chosen.value || releases[usualIndex]!, set: (value) => (chosen.value = value) })
  const summary = useResource<PerformanceSummary>(() => performanceUrl({ ...filters, release: release.value }))
  return [release, summary] as const
}

const [before, earlier] = useSide('before', 1)
const [after, later] = useSide('after', 0)
const rows = computed(() => (earlier.data && later.data ? compareReleases(earlier.data, later.data, rank.value) : []))
</script>

<template>
  <section class="card">
    <header>
      <h2>Two releases</h2>
      <Segmented v-model="rank" class="push" label="Percentile" :options="{ p50: 'p50', p75: 'p75', p95: 'p95' }" />
    </header>
    <div class="row card-body">
      <Picker v-model="before" label="Earlier release" :options />
      <span class="muted">to</span>
      <Picker v-model="after" label="Later release" :options />
      <button v-if="rows.length > FIRST_ROWS" class="button quiet push" @click="showsAll = !showsAll">
        {{ showsAll ? 'Show fewer' : `Show all ${rows.length}` }}
      </button>
    </div>
    <Loaded :resource="earlier.data ? later : earlier" what="the releases">
      <p v-if="rows.length === 0" class="card-body muted">Nothing was measured in both releases in this period.</p>
      <div v-else class="scroll-x" tabindex="0" role="group" aria-label="Two releases side by side">
        <table class="table" aria-label="Two releases">
          <thead>
            <tr>
              <th>Metric</th>
              <th class="number" :title="plural(earlier.data!.views, 'page view')">{{ formatRelease(before) }}</th>
              <th class="number" :title="plural(later.data!.views, 'page view')">{{ formatRelease(after) }}</th>
              <th class="number">Change</th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="row in showsAll ? rows : rows.slice(0, FIRST_ROWS)" :key="subjectKey(row)">
              <th scope="row" :class="{ 'mono wrap': row.name }">
                {{ subjectLabel(row) }} <span v-if="row.metric === 'server'" class="badge">server</span>
              </th>
              <td class="number"><MetricValue :metric="row.metric" :value="row.before" /></td>
              <td class="number"><MetricValue :metric="row.metric" :value="row.after" /></td>
              <td class="number">
                <span class="badge" :class="TONES[row.verdict]">
                  {{ row.change === null ? row.verdict : percent.format(row.change) }}
                  <template v-if="row.change !== null && row.verdict === 'few values'">(few values)</template>
                </span>
              </td>
            </tr>
          </tbody>
        </table>
      </div>
    </Loaded>
  </section>
</template>

<style scoped>
.row.card-body {
  padding-block: 10px 2px;
}

.table :is(th, td):not(:first-child) {
  padding-left: 0;
}
</style>
