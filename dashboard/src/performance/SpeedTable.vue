<script setup lang="ts">
import type { Metric, Percentiles } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { formatCount } from '../ui/format.ts'
import { PERCENTILES } from './metrics.ts'
import MetricValue from './MetricValue.vue'

const FIRST_ROWS = 8

export interface SpeedRow {
  /** The model's value while this row is chosen. */
  key: string
  name: string
  counts: number[]
  percentiles: Percentiles | undefined
}

/** `columns` heads a row's name and then each of its counts. */
const { rows } = defineProps<{ title: string; note?: string; metric: Metric; columns: string[]; rows: SpeedRow[] }>()
const chosen = defineModel<string>({ required: true })
const showsAll = ref(false)
const worstFirst = computed(() => [...rows].sort((a, b) => (b.percentiles?.p75 ?? -1) - (a.percentiles?.p75 ?? -1)))
</script>

<template>
  <section class="card">
    <header>
      <h2>{{ title }}</h2>
      <span v-if="note" class="small muted">{{ note }}</span>
      <button v-if="rows.length > FIRST_ROWS" class="button quiet push" @click="showsAll = !showsAll">
        {{ showsAll ? 'Show fewer' : `Show all ${rows.length}` }}
      </button>
    </header>
    <div class="scroll-x">
      <table class="table" :aria-label="title">
        <thead>
          <tr>
            <th v-for="(column, index) in columns" :key="column" :class="{ 'number count': index > 0 }">
              {{ column }}
            </th>
            <th
              v-for="rank in PERCENTILES"
              :key="rank"
              class="number"
              :aria-sort="rank === 'p75' ? 'descending' : undefined"
            >
              {{ rank }}
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="row in showsAll ? worstFirst : worstFirst.slice(0, FIRST_ROWS)" :key="row.key">
            <th scope="row">
              <button
                class="mono wrap"
                :aria-pressed="row.key === chosen"
                @click="chosen = row.key === chosen ? '' : row.key"
              >
                {{ row.name }}
              </button>
            </th>
            <td v-for="(count, index) in row.counts" :key="index" class="number count muted">
              {{ formatCount(count) }}
            </td>
            <td v-for="rank in PERCENTILES" :key="rank" class="number">
              <MetricValue :metric :value="row.percentiles?.[rank]" />
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped>
.table :is(th, td):not(:first-child) {
  padding-left: 0;
}

[aria-sort]::before {
  content: '↓ ' / '';
}

tbody button {
  min-width: 13ch;
  padding: 0;
  border: 0;
  background: none;
  text-align: start;

  &:hover {
    color: var(--accent);
    text-decoration: underline;
  }
}

tr:has([aria-pressed='true']) {
  background: var(--accent-soft);
}

@media (max-width: 560px) {
  .count {
    display: none;
  }
}
</style>
