<script setup lang="ts">
import { repositoryLink, type Frame, type StoredReport } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'
import FactList from '../ui/FactList.vue'
import { formatTime } from '../ui/format.ts'
import ComponentCard from './ComponentCard.vue'
import { contextOf, fieldsOf, headline } from './facts.ts'
import StackCard from './StackCard.vue'
import Timeline from './Timeline.vue'

const { report } = defineProps<{ report: StoredReport }>()
const { projects } = useScope()
const sourceUrl = computed(() => projects.data?.projects.find(({ name }) => name === report.project)?.sourceUrl ?? null)
const linkTo = (frame: Frame) => repositoryLink(sourceUrl.value, frame, report.release)
const data = computed(() => fieldsOf(report.data))
const related = useResource<StoredReport>(() =>
  report.relatedReportId ? apiUrl(['projects', report.project, 'reports', report.relatedReportId]) : undefined,
)
</script>

<template>
  <p v-if="report.explanation" class="note info">{{ report.explanation }}</p>
  <p v-if="related.data" class="note warning">
    It probably follows from
    <RouterLink :to="{ path: `/issues/${related.data.issueId}`, query: { report: related.data.id } }">{{
      headline(related.data)
    }}</RouterLink>
  </p>
  <StackCard title="Stack" :thrown="report" :link-to />
  <StackCard v-for="(cause, index) in report.causes" :key="index" title="Caused by" :thrown="cause" :link-to />
  <div class="pair">
    <ComponentCard v-if="report.component" :report />
    <section class="card">
      <header><h2>Context</h2></header>
      <FactList
        class="card-body"
        :facts="[{ name: 'Time', value: formatTime(report.time, 'long') }, ...contextOf(report)]"
      />
    </section>
  </div>
  <Timeline :report />
  <section v-if="data.length > 0" class="card">
    <header><h2>Data</h2></header>
    <FactList class="card-body" :facts="data" mono />
  </section>
  <p v-if="report.truncated.length > 0" class="note">Cut to fit a limit: {{ report.truncated.join(', ') }}.</p>
</template>

<style scoped>
.pair {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(340px, 100%), 1fr));
  gap: var(--gap);
}
</style>
