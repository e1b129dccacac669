<script setup lang="ts">
import { describeAffected, type ListedIssue } from '@vue-witness/protocol'
import { formatSite } from '../report/frames.ts'
import { useScope } from '../shell/scope.ts'
import { formatCount, plural } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import { useFilters } from './filters.ts'
import IssueBadges from './IssueBadges.vue'
import IssueTitle from './IssueTitle.vue'
import Sparkline from './Sparkline.vue'

defineProps<{ issue: ListedIssue; isSelectable: boolean; isSelected: boolean; people: Map<string, string> }>()
defineEmits<{ toggle: [event: MouseEvent] }>()
const { query, project, environment } = useScope()
const { isOfAllProjects, user } = useFilters()
</script>

<template>
  <li class="issue-columns" :class="{ selected: isSelected, closed: issue.status !== 'open' }" :data-id="issue.id">
    <span v-if="!isSelectable" class="check" />
    <label v-else class="check">
      <input
        type="checkbox"
        :checked="isSelected"
        :aria-label="`Select issue ${issue.id}`"
        @click="$emit('toggle', $event)"
      />
    </label>
    <div class="what">
      <RouterLink
        class="clip"
        :to="{
          path: `/issues/${issue.id}`,
          query: { ...(isOfAllProjects ? { project: issue.project } : query), ...(user && { user }) },
        }"
        :title="issue.title"
      >
        <IssueTitle :title="issue.title" :finding="issue.finding" />
        <span v-if="issue.finding" class="message clip small muted">{{ issue.title }}</span>
      </RouterLink>
      <div class="where small muted">
        <IssueBadges :issue="issue" />
        <span v-if="isOfAllProjects" class="badge">{{ issue.project }}</span>
        <span v-if="!environment && (isOfAllProjects || project.environments.length > 1)" class="badge">{{
          issue.environment
        }}</span>
        <span v-if="issue.assignee" class="badge info assignee" :title="`Assigned to ${issue.assignee}`"
          ><span class="unseen">Assigned to </span>{{ people.get(issue.assignee) ?? issue.assignee }}</span
        >
        <code v-if="issue.file" class="clip">{{ formatSite(issue) }}</code>
        <span v-if="issue.file && issue.function" class="clip function">in {{ issue.function }}</span>
      </div>
    </div>
    <Sparkline class="trend" :counts="issue.sparkline" />
    <div class="figures">
      <span class="count number" :title="plural(issue.count, 'report')">
        {{ formatCount(issue.count) }}<span class="unit">{{ issue.count === 1 ? ' report' : ' reports' }}</span>
      </span>
      <span class="number" :class="{ muted: !describeAffected(issue) }" :title="describeAffected(issue)">
        {{ formatCount(issue.users) }}<span class="unit">{{ issue.users === 1 ? ' user' : ' users' }}</span>
        <span v-if="issue.anonymousVisits" class="anonymous muted">
          +{{ formatCount(issue.anonymousVisits) }} anonymous<span class="unseen"> visits</span>
        </span>
      </span>
      <span class="first muted"><span class="unit">First seen </span><TimeAgo :time="issue.firstSeen" /></span>
      <span><span class="unseen">Last seen </span><TimeAgo :time="issue.lastSeen" /></span>
    </div>
  </li>
</template>

<style scoped>
li {
  position: relative;
  padding-block: 10px;
}

li + li {
  border-top: 1px solid var(--line);
}

li:is(:hover, :has(:focus-visible)) {
  background: var(--sunken);
}

li.selected {
  background: var(--accent-soft);
}

li:has(a:focus-visible) {
  outline: 2px solid var(--accent);
  outline-offset: -2px;
}

a {
  display: block;
  outline: 0;
  color: inherit;
  font-weight: 450;
  text-decoration: none;
}

a::after {
  content: '';
  position: absolute;
  inset: 0;
}

.closed a {
  color: var(--muted);
}

.message {
  display: block;
  font-weight: 400;
}

.where {
  display: flex;
  gap: 6px;
  align-items: center;
  height: 20px;
  margin-top: 3px;
}

.where code {
  font-size: 0.75rem;
}

.assignee {
  position: relative;
  max-width: 180px;
}

.function {
  flex-shrink: 100;
}

.figures {
  display: contents;
  font-size: 0.8125rem;
  text-align: end;
}

.count {
  font-weight: 600;
}

time {
  position: relative;
}

@media (min-width: 901px) {
  .anonymous {
    display: block;
    font-size: 0.6875rem;
    white-space: nowrap;
  }

  .unit {
    position: absolute;
    width: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
}

@media (max-width: 900px) {
  .what {
    grid-column: span 2;
  }

  a {
    display: -webkit-box;
    overflow-wrap: anywhere;
    white-space: normal;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
  }

  a:has(.message) {
    display: block;
  }

  .where {
    flex-wrap: wrap;
    row-gap: 3px;
    height: auto;
  }

  li .check {
    grid-row: span 2;
    align-items: start;
    padding-top: 13px;
  }

  .figures {
    display: flex;
    grid-area: 2 / 2;
    flex-wrap: wrap;
    gap: 0 12px;
    color: var(--muted);
    font-size: 0.78rem;
    white-space: nowrap;
  }

  .count {
    color: var(--text);
    font-weight: 500;
  }

  .trend {
    grid-area: 2 / 3;
    height: 16px;
  }

  .first,
  .function {
    display: none;
  }
}
</style>
