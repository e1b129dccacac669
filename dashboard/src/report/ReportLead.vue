<script setup lang="ts">
import { repositoryLink, type Frame, type StoredReport } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'
import LongText from '../ui/LongText.vue'
import CauseCard from './CauseCard.vue'
import { headline } from './facts.ts'
import StackView from './StackView.vue'

/** `hasOtherCause` leaves room for a change or a mismatch of props below. */
const { report } = defineProps<{ report: StoredReport; title: string; hasOtherCause: boolean }>()
const { projects } = useScope()
const sourceUrl = computed(() => projects.data?.projects.find(({ name }) => name === report.project)?.sourceUrl ?? null)
const linkTo = (frame: Frame) => repositoryLink(sourceUrl.value, frame, report.release)
const related = useResource<StoredReport>(() =>
  report.relatedReportId ? apiUrl(['projects', report.project, 'reports', report.relatedReportId]) : undefined,
)
</script>

<template>
  <section class="card">
    <h2 class="unseen">Stack</h2>
    <StackView :thrown="report" :said="title" :link-to />
  </section>
  <p v-if="report.explanation" class="note info">{{ report.explanation }}</p>
  <p v-if="related.data" class="note warning">
    It probably follows from
    <LongText v-slot="{ shown }" :text="headline(related.data)">
      <RouterLink :to="{ path: `/issues/${related.data.issueId}`, query: { report: related.data.id } }">{{
        shown
      }}</RouterLink>
    </LongText>
  </p>
  <CauseCard v-if="report.causes[0]" :causes="report.causes" :starts-open="!hasOtherCause" :link-to />
</template>

<style scoped>
/* The first frame's rule would double the card's own. */
h2 + :deep(ol) {
  margin-top: -1px;
}
</style>
