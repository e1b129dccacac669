<script setup lang="ts">
import { describeStep, mainSteps, type Issue, type UserReport } from '@vue-witness/protocol'
import { computed } from 'vue'
import IssueBadges from '../issues/IssueBadges.vue'
import IssueTitle from '../issues/IssueTitle.vue'
import { headline } from '../report/facts.ts'
import { formatRelease, formatTime } from '../ui/format.ts'
import LongText from '../ui/LongText.vue'

const STEPS_SHOWN = 3

/** Without a report, it says that none is kept. */
const { issue, release, report } = defineProps<{
  user: string
  issue: Issue
  time: string
  release: string | null
  report?: UserReport | undefined
}>()
const facts = computed(() =>
  [
    issue.environment,
    release && formatRelease(release),
    [report?.browser, report?.os].filter(Boolean).join(' on '),
    report && report.count > 1 && `${report.count} times`,
  ].filter(Boolean),
)
const steps = computed(() =>
  mainSteps(report?.breadcrumbs ?? [])
    .filter(({ type }) => type === 'click' || type === 'route')
    .slice(-STEPS_SHOWN),
)
</script>

<template>
  <li>
    <time class="small muted number" :datetime="time">{{ formatTime(time) }}</time>
    <div>
      <RouterLink
        class="wrap"
        :to="{ path: `/issues/${issue.id}`, query: { project: issue.project, user, report: report?.id } }"
      >
        <IssueTitle :title="report ? headline(report) : issue.title" :finding="issue.finding" />
      </RouterLink>
      <p class="row small muted"><IssueBadges :issue /> {{ facts.join(' · ') }}</p>
      <p v-if="!report" class="small muted">Their report of this is no longer kept.</p>
      <code v-if="report?.location" class="small wrap"><LongText :text="report.location" /></code>
      <p v-if="steps.length > 0" class="small muted wrap">
        <LongText :text="`Before it: ${steps.map(describeStep).join(' → ')}`" :length="300" />
      </p>
    </div>
  </li>
</template>

<style scoped>
li {
  display: grid;
  grid-template-columns: 180px minmax(0, 1fr);
  gap: 4px var(--gap);
  align-items: baseline;
  padding: 12px var(--gap);
}

div {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 4px;
}

a {
  display: -webkit-box;
  overflow: hidden;
  color: inherit;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 3;
}

@media (max-width: 720px) {
  li {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
