<script setup lang="ts">
import { keysToMissing, type StoredReport } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import FactList from '../ui/FactList.vue'
import LongText from '../ui/LongText.vue'
import MoreButton from '../ui/MoreButton.vue'
import ComponentCard from './ComponentCard.vue'
import DataTree from './DataTree.vue'
import { contextOf } from './facts.ts'

const FIRST_FACTS = 12

const { report } = defineProps<{ report: StoredReport }>()
const missing = computed(() => keysToMissing(report))
const facts = computed(() => contextOf(report))
const showsAll = ref(false)
</script>

<template>
  <div class="pair">
    <ComponentCard v-if="report.component" :report :missing="missing.props" />
    <section class="card">
      <header>
        <h2>Context</h2>
        <MoreButton v-model="showsAll" class="push" :hidden="facts.length - FIRST_FACTS" noun="more tag" />
      </header>
      <div class="card-body stack">
        <FactList :facts="showsAll ? facts : facts.slice(0, FIRST_FACTS)" />
        <DataTree v-if="Object.keys(report.route?.query ?? {})[0]" :fields="{ query: report.route!.query }" />
      </div>
    </section>
  </div>
  <section v-if="Object.keys(report.data).length > 0" class="card">
    <header><h2>Data</h2></header>
    <DataTree class="card-body" :fields="report.data" :path="missing.data" />
  </section>
  <p v-if="report.truncated.length > 0" class="note">
    <LongText :text="`Cut to fit a limit: ${report.truncated.join(', ')}.`" />
  </p>
</template>

<style scoped>
.pair {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(340px, 100%), 1fr));
  gap: var(--gap);
}
</style>
