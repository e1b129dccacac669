<script setup lang="ts">
import type { IssueCounts, IssueSort, IssueStatus, Level } from '@vue-witness/protocol'
import { computed, ref, useTemplateRef } from 'vue'
import { useKeys } from '../shell/keys.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import { formatCount, formatRelease, releaseOptions } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import Picker from '../ui/Picker.vue'
import SearchField from '../ui/SearchField.vue'
import Segmented from '../ui/Segmented.vue'
import { useFilters } from './filters.ts'

const STATUSES: Record<IssueStatus | 'all', string> = {
  open: 'Open',
  resolved: 'Resolved',
  ignored: 'Ignored',
  all: 'All',
}
const LEVELS: Record<Level, string> = { fatal: 'Fatal', error: 'Error', warning: 'Warning', info: 'Info' }
const SORTS: Record<IssueSort, string> = {
  lastSeen: 'Last seen',
  firstSeen: 'First seen',
  count: 'Most reports',
  users: 'Most people',
}

const { people } = defineProps<{ counts: IssueCounts | undefined; people: Map<string, string> }>()
defineEmits<{ submit: [text: string] }>()
const { member } = useRights()
const { project } = useScope()
const { status, sort, search, level, release, firstRelease, user, tag, assignee, isOfAllProjects } = useFilters()
const releases = computed(() => releaseOptions(project.value.releases))
const isUnfolded = ref(
  Boolean(level.value || release.value || firstRelease.value || user.value || tag.value || assignee.value),
)
const assignees = computed(
  () => new Map([...(member.value ? [['me', 'Assigned to me'] as const] : []), ['none', 'Unassigned'], ...people]),
)

const searchField = useTemplateRef('searchField')
useKeys({ '/': () => searchField.value?.focus() })
</script>

<template>
  <div class="row">
    <Segmented v-slot="{ option }" v-model="status" class="statuses" label="Status" :options="STATUSES">
      <span v-if="counts && option in counts" class="muted number total">{{
        formatCount(counts[option as IssueStatus])
      }}</span>
    </Segmented>
    <SearchField
      ref="searchField"
      v-model="search"
      class="words"
      label="Search"
      placeholder="Search error, file, user or report id"
      @submit="$emit('submit', $event)"
    />
    <button
      class="button square fold"
      aria-label="More filters"
      :aria-expanded="isUnfolded"
      @click="isUnfolded = !isUnfolded"
    >
      <Icon name="filter" />
    </button>
    <div class="row more" :class="{ folded: !isUnfolded }">
      <SearchField
        v-model="user"
        class="user"
        label="User"
        placeholder="User"
        title="An id, an email or a name"
        @submit="$emit('submit', $event)"
      />
      <SearchField v-model="tag" class="tag" label="Tag" placeholder="Tag, as key:value" />
      <Picker v-model="assignee" label="Assignee" any="Any assignee" :options="assignees" />
      <Picker v-model="level" label="Level" any="Any level" :options="LEVELS" />
      <Picker v-if="!isOfAllProjects" v-model="release" label="Release" any="Any release" :options="releases" />
      <button v-if="firstRelease" class="button" title="Remove this filter" @click="firstRelease = ''">
        New in {{ formatRelease(firstRelease) }} <Icon name="close" />
      </button>
      <Picker v-model="sort" class="push" label="Sort by" shows-label :options="SORTS" />
    </div>
  </div>
</template>

<style scoped>
.total {
  margin-left: 3px;
  font-size: 0.75rem;
}

.words {
  flex: 1 1 200px;
}

.user {
  width: 140px;
}

.tag {
  width: 200px;
}

.more {
  width: 100%;
}

.fold {
  display: none;
}

@media (max-width: 720px) {
  .statuses {
    width: 100%;
  }

  .fold {
    display: inline-flex;
  }

  .folded {
    display: none;
  }

  .more > * {
    flex: 1 1 45%;
    max-width: none;
  }
}
</style>
