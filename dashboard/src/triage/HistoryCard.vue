<script setup lang="ts">
import { MAX_NOTE_LENGTH, type HistoryEntry, type IssueDetails, type IssueHistory } from '@vue-witness/protocol'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { remove, send } from '../api/queries.ts'
import { usePages } from '../api/pages.ts'
import { useKept } from '../shell/kept.ts'
import { useKeys } from '../shell/keys.ts'
import { useRights } from '../shell/rights.ts'
import Loaded from '../ui/Loaded.vue'
import TimeAgo from '../ui/TimeAgo.vue'
import { describeHistoryEvent } from './words.ts'

const ENTRIES_PER_PAGE = 10

const { issue } = defineProps<{ issue: IssueDetails; members: Map<string, string> }>()
const { can, isAdmin, member } = useRights()
const mayTriage = computed(() => can('triage', issue.project))
const { first, items, next, showMore } = usePages(
  (cursor) => apiUrl(['issues', issue.id, 'history'], { limit: ENTRIES_PER_PAGE, cursor }),
  (page: IssueHistory) => page.entries,
)

const field = useTemplateRef('field')
const draft = useKept(`note ${issue.id}`, '')
/** It changes with the text, so that only a retry of the same note has the same key. */
const key = useKept(`note key ${issue.id}`, '')
watch(draft, () => (key.value = ''), { flush: 'sync' })
const doomed = ref<number>()
const action = useAction()

function mayDelete({ type, memberId }: HistoryEntry): boolean {
  return type === 'note' && mayTriage.value && (isAdmin.value || memberId === member.value?.id)
}

async function add(): Promise<void> {
  const text = draft.value.trim()
  key.value ||= Math.random().toString(36).slice(2)
  const note = { text, key: key.value }
  if (!text || !(await action.run(() => send('POST', apiUrl(['issues', issue.id, 'notes']), note)))) return
  // Whatever was typed while it was on its way stays.
  draft.value = draft.value.trim().startsWith(text) ? draft.value.trim().slice(text.length).trim() : draft.value
  if (!draft.value) field.value?.blur()
}

/** The first press only asks. */
async function confirm({ id }: HistoryEntry): Promise<void> {
  if (doomed.value !== id) doomed.value = id
  else await action.run(() => remove(apiUrl(['issues', issue.id, 'notes', id])))
}

useKeys({ n: () => field.value?.focus() })
</script>

<template>
  <section class="card">
    <header><h2>Notes and history</h2></header>
    <form v-if="mayTriage" class="card-body" @submit.prevent="add">
      <textarea
        ref="field"
        v-model="draft"
        class="input"
        aria-label="Note"
        placeholder="Write a note"
        :rows="draft ? 4 : 1"
        :maxlength="MAX_NOTE_LENGTH"
        @keydown.ctrl.enter="add"
        @keydown.meta.enter="add"
        @keydown.esc="field?.blur()"
      />
      <p v-if="action.problem" class="note danger" role="alert">{{ action.problem }}</p>
      <button v-if="draft" class="button primary push" :aria-disabled="action.isBusy">Add the note</button>
    </form>
    <Loaded :resource="first" what="the history" :rows="1">
      <ol class="divided" aria-label="History">
        <li v-for="entry in items" :key="entry.id" class="wrap">
          <b v-if="entry.by">{{ entry.by }}</b> {{ describeHistoryEvent(entry, members) }}
          <template v-if="entry.type === 'returned' && entry.reportId">
            with
            <RouterLink :to="{ query: { ...$route.query, user: undefined, report: entry.reportId } }"
              >this report</RouterLink
            >{{ ' ' }}
          </template>
          <span class="muted">· <TimeAgo :time="entry.time" /></span>
          <button v-if="mayDelete(entry)" class="remove muted" @click="confirm(entry)" @blur="doomed = undefined">
            {{ doomed === entry.id ? 'Delete for good?' : 'Delete' }}<span class="unseen"> this note</span>
          </button>
          <p v-if="entry.type === 'note'" class="note">{{ entry.text }}</p>
        </li>
        <li v-if="next"><button class="button" @click="showMore">Show earlier</button></li>
        <li v-else class="muted">First seen · <TimeAgo :time="issue.firstSeen" /></li>
      </ol>
    </Loaded>
  </section>
</template>

<style scoped>
form {
  display: grid;
  gap: 8px;
  border-bottom: 1px solid var(--line);
}

textarea {
  height: auto;
  padding-block: 6px;
  font-family: inherit;
  line-height: 1.45;
  resize: vertical;
}

li {
  padding: 8px var(--gap);
  font-size: 0.8125rem;
}

b {
  font-weight: 600;
}

li p {
  margin: 6px 0 2px;
  padding: 8px 10px;
  white-space: pre-wrap;
}

.remove {
  float: inline-end;
  padding: 0 0 0 8px;
  border: 0;
  background: none;
  text-decoration: underline;
}

@media (pointer: coarse) {
  textarea.input {
    font-size: 1rem;
  }
}
</style>
