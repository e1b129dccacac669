<script setup lang="ts">
import { ISSUE_TRENDS, type ReleaseDetail } from '@vue-witness/protocol'
import { computed } from 'vue'
import IssueBadges from '../issues/IssueBadges.vue'
import IssueTitle from '../issues/IssueTitle.vue'
import { formatSite } from '../report/frames.ts'
import { useScope } from '../shell/scope.ts'
import { formatNumber, plural } from '../ui/format.ts'
import FixProof from './FixProof.vue'
import { nameOf, TRENDS } from './words.ts'

const { release } = defineProps<{ release: ReleaseDetail }>()
const { query } = useScope()

const groups = computed(() =>
  ISSUE_TRENDS.map((trend) => {
    const entries = release.issues.filter((entry) => entry.trend === trend)
    return { trend, entries, more: release.issueCounts[trend] - entries.length }
  }).filter(({ entries }) => entries.length > 0),
)
const list = computed(() => {
  const filters = { environment: release.environment, release: release.name, status: 'all', sort: 'count' }
  return { path: '/issues', query: { ...query.value, ...filters } }
})

/** A server's reports belong to no visit, and an older client's visits are not counted. */
function figureOf(reports: number, visits: number, allVisits: number): string {
  if (reports === 0) return 'none'
  return visits > 0 && allVisits > 0 ? plural(visits, 'visit') : plural(reports, 'report')
}
</script>

<template>
  <section class="card">
    <header>
      <h2>Issues</h2>
      <RouterLink v-if="release.name && groups[0]?.trend !== 'gone'" class="small push" :to="list">
        Open as a list
      </RouterLink>
    </header>
    <template v-for="{ trend, entries, more } in groups" :key="trend">
      <h3 class="small" :class="TRENDS[trend].tone">
        {{ TRENDS[trend].words }} <span class="muted">· {{ TRENDS[trend].meaning }}</span>
      </h3>
      <ul :aria-label="`${TRENDS[trend].words} issues`">
        <li v-for="{ issue, ...seen } in entries" :key="issue.id" class="entry">
          <div class="what">
            <RouterLink class="wrap" :to="{ path: `/issues/${issue.id}`, query }"
              ><IssueTitle :title="issue.title" :finding="issue.finding"
            /></RouterLink>
            <p class="row muted">
              <IssueBadges :issue />
              <code v-if="issue.file" class="clip">{{ formatSite(issue) }}</code>
            </p>
            <FixProof v-if="trend === 'gone' && issue.status === 'resolved'" :id="issue.id" :release="release.name" />
          </div>
          <p class="figures number wrap">
            <b :title="plural(seen.reports, 'report')">{{
              figureOf(seen.reports, seen.visits, release.health.visits)
            }}</b>
            <span v-if="release.previous" class="small muted" :title="plural(seen.previousReports, 'report')">
              {{ figureOf(seen.previousReports, seen.previousVisits, release.previous.visits) }} in
              {{ nameOf(release.previous) }}
            </span>
          </p>
        </li>
        <li v-if="more > 0" class="entry muted">And {{ formatNumber(more) }} more.</li>
      </ul>
    </template>
  </section>
</template>

<style scoped>
h3 {
  padding: 10px var(--gap) 0;
  color: var(--tone, inherit);
}

ul + h3 {
  border-top: 1px solid var(--line);
}

h3 span {
  font-weight: 400;
}

.entry {
  align-items: start;
}

.what {
  display: grid;
  flex: 1;
  grid-template-columns: minmax(0, 1fr);
  gap: 4px;
}

.what a {
  display: -webkit-box;
  justify-self: start;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}

.what a:not(:hover) {
  color: inherit;
  text-decoration: none;
}

.figures {
  display: grid;
  gap: 4px;
  max-width: 40%;
  text-align: end;
}

.figures b {
  font-weight: 600;
}
</style>
