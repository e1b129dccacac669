<script setup lang="ts">
import type { UserReports } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { usePages } from '../api/pages.ts'
import { useQuery } from '../shell/query.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import EmptyState from '../ui/EmptyState.vue'
import { plural } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import TextField from '../ui/TextField.vue'
import EraseDialog from './EraseDialog.vue'
import UserEntry from './UserEntry.vue'
import UserLinks from './UserLinks.vue'
import { detailsOf, nameOf } from './words.ts'

const { id } = defineProps<{ id: string }>()
const { project } = useScope()
const { can } = useRights()
const [from, to] = [useQuery('from'), useQuery('to')]

/** The start of a day in the reader's time zone, `days` after the one that is given. */
function startOf(day: string, days = 0): string | undefined {
  const start = new Date(`${day}T00:00`)
  start.setDate(start.getDate() + days)
  return start.toJSON() ?? undefined
}

const { first, items, next, showMore } = usePages(
  (cursor) =>
    apiUrl(['projects', project.value.name, 'users', id, 'reports'], {
      from: startOf(from.value),
      to: startOf(to.value, 1),
      cursor,
    }),
  ({ reports, notKept, issues }: UserReports) =>
    [
      ...reports.map((report) => ({ ...report, report })),
      ...notKept.map((met) => ({ ...met, report: undefined })),
    ].flatMap(({ issueId, time, release, report }) => {
      const issue = issues.find(({ id }) => id === issueId)
      return issue ? [{ issue, time, release, report }] : []
    }),
)

const user = computed(() => first.data?.user)
const entries = computed(() => items.value.toSorted((one, other) => other.time.localeCompare(one.time)))
/** It is fixed when the dialog opens, so that a report that comes meanwhile can't change who is erased. */
const erasing = ref<UserReports>()
</script>

<template>
  <PageHeader :title="user ? nameOf(user) : 'User'">
    <button v-if="user && can('triage')" class="button" @click="erasing = first.data">Erase this user…</button>
  </PageHeader>
  <p v-if="user" class="muted wrap">
    {{ detailsOf(user) }} · {{ plural(first.data!.totals.issues, 'issue') }} in {{ project.name }}
  </p>
  <UserLinks
    v-if="first.data?.candidates.length"
    title="Several users share this address. Which do you mean?"
    :users="first.data.candidates"
  />
  <p v-if="user && first.data!.candidates.length > 0" class="note">
    The reports below have this address and no id, so they may be from any of them.
  </p>
  <div v-if="user" class="row">
    <TextField v-model="from" label="From" type="date" :max="to" />
    <TextField v-model="to" label="To" type="date" :min="from" />
  </div>
  <div v-if="user || !first.data?.candidates.length" class="card" :aria-busy="first.isLoading">
    <Loaded :resource="first" what="their reports" :rows="6">
      <ol v-if="entries.length > 0" class="divided" aria-label="What they met">
        <UserEntry
          v-for="entry in entries"
          :key="entry.report?.id ?? `${entry.issue.id} ${entry.release}`"
          v-bind="entry"
          :user="user?.key ?? id"
        />
      </ol>
      <EmptyState v-else-if="user" icon="search" title="Nothing on those days">Try other dates.</EmptyState>
      <EmptyState v-else icon="person" title="No such user">
        They have met no issue in {{ project.name }}, or have been erased.
      </EmptyState>
    </Loaded>
  </div>
  <button v-if="next" class="button centered" @click="showMore">Show more</button>
  <p v-if="entries.length > 0" class="small muted">
    Their latest report of each issue and release is kept. Earlier ones are here while they are in the issue's sample.
  </p>
  <EraseDialog
    v-if="erasing?.user"
    :project="project.name"
    :user="erasing.user"
    :totals="erasing.totals"
    @done="erasing = undefined"
    @close="erasing = undefined"
  />
</template>
