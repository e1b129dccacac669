<script setup lang="ts">
import {
  describeCameFrom,
  issueMarkdown,
  type IssueDetails,
  type IssueStatus,
  type StoredReport,
} from '@vue-witness/protocol'
import { computed, defineAsyncComponent, ref } from 'vue'
import IssueBadges from '../issues/IssueBadges.vue'
import IssueTitle from '../issues/IssueTitle.vue'
import { STATUS_ACTIONS, useStatusChange } from '../issues/status.ts'
import { formatSite } from '../report/frames.ts'
import { useKeys } from '../shell/keys.ts'
import { useRights } from '../shell/rights.ts'
import CopyButton from '../ui/CopyButton.vue'
import Icon from '../ui/Icon.vue'
import FixNote from './FixNote.vue'

const ResolveDialog = defineAsyncComponent(() => import('../triage/ResolveDialog.vue'))

const { issue, report } = defineProps<{ issue: IssueDetails; report: StoredReport | undefined }>()

const { can } = useRights()
const mayTriage = computed(() => can('triage', issue.project))
const actions = computed(() =>
  STATUS_ACTIONS.filter(({ status }) => mayTriage.value && (status === 'open') !== (issue.status === 'open')),
)
const isChoosing = ref(false)

const changeStatus = useStatusChange(false)
const change = (status: IssueStatus) => mayTriage.value && changeStatus([issue], status)

const markdown = (): string =>
  issueMarkdown({ issue, report: report!, link: new URL(`#/issues/${issue.id}`, location.href).href })
useKeys(Object.fromEntries(STATUS_ACTIONS.map(({ key, status }) => [key, () => change(status)])))
</script>

<template>
  <div class="heading">
    <div class="what">
      <h1 class="short wrap"><IssueTitle :title="issue.title" :finding="issue.finding" /></h1>
      <p v-if="issue.cameFrom" class="short wrap">{{ describeCameFrom(issue.cameFrom) }}</p>
      <p v-if="issue.finding" class="short muted wrap">{{ issue.title }}</p>
      <p class="row muted">
        <IssueBadges :issue />
        <span class="badge outlined">{{ issue.environment }}</span>
        <code v-if="issue.file" class="short wrap">{{ formatSite(issue) }}</code>
        <span v-if="issue.file && issue.function" class="short small wrap">in {{ issue.function }}</span>
      </p>
    </div>
    <div class="row">
      <button
        v-for="({ status, verb, icon }, index) in actions"
        :key="index"
        class="button"
        :class="{ primary: status === 'resolved' }"
        @click="change(status)"
      >
        <Icon :name="icon" /> {{ verb }}
      </button>
      <button v-if="mayTriage && issue.status !== 'ignored'" class="button" @click="isChoosing = true">
        Fixed in…
      </button>
      <CopyButton :text="markdown" :disabled="!report" aria-label="Copy as Markdown"
        ><span><span class="wide-only">Copy as </span>Markdown</span></CopyButton
      >
    </div>
  </div>
  <FixNote v-if="issue.resolvedAt" :issue :resolved-at="issue.resolvedAt" />
  <ResolveDialog v-if="isChoosing" :issue @done="isChoosing = false" @close="isChoosing = false" />
</template>

<style scoped>
.heading {
  display: flex;
  flex-wrap: wrap;
  gap: 12px 24px;
  align-items: start;
}

.what {
  display: grid;
  flex: 1 1 460px;
  gap: 4px;
  min-width: 0;
}

h1 {
  font-weight: 500;
}

/* The stack has the whole of a long message. */
.short {
  display: -webkit-box;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}

p {
  gap: 6px;
}

.outlined {
  background: var(--surface);
  box-shadow: inset 0 0 0 1px var(--line);
}

@media (max-width: 720px) {
  h1 {
    font-size: 1.0625rem;
  }

  .short {
    -webkit-line-clamp: 3;
  }
}
</style>
