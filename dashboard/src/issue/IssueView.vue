<script setup lang="ts">
import type { IssueDetails, ReportList, StoredReport } from '@vue-witness/protocol'
import { computed, shallowRef, watch } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import ReportDetails from '../report/ReportDetails.vue'
import ReportLead from '../report/ReportLead.vue'
import Timeline from '../report/Timeline.vue'
import { useQuery } from '../shell/query.ts'
import { useRights } from '../shell/rights.ts'
import HistoryCard from '../triage/HistoryCard.vue'
import { useMembers } from '../triage/members.ts'
import { TASK_HINTS } from '../triage/tasks.ts'
import TriageBar from '../triage/TriageBar.vue'
import KeyHints from '../ui/KeyHints.vue'
import Loaded from '../ui/Loaded.vue'
import { keyOf, userPage } from '../users/words.ts'
import CameFromCard from './CameFromCard.vue'
import ChangeCard from './ChangeCard.vue'
import IssueFigures from './IssueFigures.vue'
import IssueHeader from './IssueHeader.vue'
import IssueOverview from './IssueOverview.vue'
import LinkedIssues from './LinkedIssues.vue'
import PropMismatchCard from './PropMismatchCard.vue'
import ReportStepper from './ReportStepper.vue'
import ReproductionCard from './ReproductionCard.vue'

const TRIAGE_HINTS = { resolve: 'e', ignore: 'i', reopen: 'o', ...TASK_HINTS, note: 'n' }

const { issue } = defineProps<{ issue: IssueDetails }>()

const { can } = useRights()
const members = useMembers(() => issue.project)
const hints = computed(() => ({
  'older and newer report': '[]',
  ...(can('triage', issue.project) && TRIAGE_HINTS),
  ...(issue.ticketUrl && { ticket: 't' }),
}))

const openingId = issue.newestReport?.id
const user = useQuery('user')
const sample = useResource<ReportList>(() => apiUrl(['issues', issue.id, 'reports'], { user: user.value }))
const reportId = useQuery('report', () => (user.value ? sample.data?.reports[0]?.id : openingId) ?? '')
const loaded = useResource<StoredReport>(() =>
  reportId.value ? apiUrl(['projects', issue.project, 'reports', reportId.value]) : undefined,
)

// A report that is being read stays once a storm has pushed it out of the sample, unless it has a user, who may have been erased.
const last = shallowRef(issue.newestReport ?? undefined)
watch([() => loaded.data, () => loaded.failure], ([data, failure]) => {
  if (data || (failure && last.value?.user)) last.value = data
})
const report = computed(() => loaded.data ?? (last.value?.id === reportId.value ? last.value : undefined))
</script>

<template>
  <IssueHeader :issue :report />
  <div class="columns">
    <div class="main stack">
      <p v-if="user" class="note wrap">
        Only the reports of
        <RouterLink :to="userPage(issue.project, keyOf(report?.user) ?? user)">{{ user }}</RouterLink> are shown.
        <RouterLink :to="{ query: { ...$route.query, user: undefined, report: undefined } }"
          >Show everyone's</RouterLink
        >
      </p>
      <ReportStepper v-model="reportId" :reports="sample.data?.reports ?? []" :total="issue.count" />
      <ReportLead
        v-if="report"
        :key="report.id"
        :report
        :title="issue.title"
        :has-other-cause="!!(issue.change?.diff || issue.propMismatch || issue.cameFrom)"
      />
      <div v-else class="card">
        <Loaded v-if="reportId" :resource="loaded" what="the report" />
        <Loaded v-else-if="user" :resource="sample" what="their reports">
          <p class="card-body muted">None of their reports of this issue is kept.</p>
        </Loaded>
        <p v-else class="card-body muted">This issue's reports were deleted to make room. The next one will be kept.</p>
      </div>
      <LinkedIssues :links="issue.linkedIssues" />
      <CameFromCard v-if="issue.cameFrom" :came-from="issue.cameFrom" />
      <PropMismatchCard v-if="issue.propMismatch" :mismatch="issue.propMismatch" />
      <ChangeCard v-if="issue.change" :change="issue.change" />
      <ReproductionCard :issue />
    </div>
    <div class="side stack">
      <Timeline v-if="report" :key="report.id" :report />
      <IssueFigures :issue />
      <TriageBar :issue :members />
    </div>
    <div v-if="report" class="main stack"><ReportDetails :key="report.id" :report /></div>
    <IssueOverview class="side" :issue><HistoryCard :issue :members /></IssueOverview>
  </div>
  <KeyHints :hints />
</template>

<style scoped>
.columns {
  display: flow-root;
}

.main,
.side {
  margin-bottom: var(--gap);
}

.side > :deep(.row) {
  gap: 4px 0;

  .quiet {
    padding-inline: 7px;
  }
}

/* Floats let each column run on with no gaps, while the markup keeps the order in which a phone shows the parts. */
@media (min-width: 961px) {
  .main {
    float: left;
    clear: left;
    width: calc(100% - 380px);
  }

  .side {
    float: right;
    clear: right;
    width: 360px;
  }
}
</style>
