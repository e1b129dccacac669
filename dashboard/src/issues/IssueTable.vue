<script setup lang="ts">
import type { Issue, IssueStatus, ListedIssue } from '@vue-witness/protocol'
import { computed, nextTick, ref, shallowRef, useTemplateRef } from 'vue'
import { useAction } from '../api/action.ts'
import { useKeys } from '../shell/keys.ts'
import { useRights } from '../shell/rights.ts'
import { TASKS, type Task } from '../triage/tasks.ts'
import { plural } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import IssueRow from './IssueRow.vue'
import { STATUS_ACTIONS, useStatusChange } from './status.ts'

const { rows, settle } = defineProps<{
  rows: ListedIssue[]
  waiting: ListedIssue[]
  settle(changed: Issue[]): Promise<void>
  people: Map<string, string>
}>()
const emit = defineEmits<{ reveal: [] }>()

const list = useTemplateRef('list')
const { can } = useRights()
const selectable = computed(() => rows.filter(({ project }) => can('triage', project)))
const ticked = ref(new Set<number>())
const selected = computed(() => selectable.value.filter(({ id }) => ticked.value.has(id)))
const actions = computed(() =>
  STATUS_ACTIONS.filter(({ status }) => selected.value.some((row) => row.status !== status)),
)
const asking = shallowRef<{ task: Task; issues: ListedIssue[]; index: number }>()
const acting = useAction()
const changeStatus = useStatusChange(true)
let lastToggled: ListedIssue | undefined

function toggle(issue: ListedIssue, isRange = false): void {
  const isOn = !ticked.value.has(issue.id)
  const ends = [issue, isRange ? lastToggled : issue].map((end) => rows.findIndex(({ id }) => id === end?.id))
  const known = ends.filter((index) => index >= 0)
  for (const { id } of rows.slice(Math.min(...known), Math.max(...known) + 1)) ticked.value[isOn ? 'add' : 'delete'](id)
  lastToggled = issue
}

function toggleAll(): void {
  ticked.value = new Set(selected.value.length < selectable.value.length ? rows.map(({ id }) => id) : [])
}

const focusedIndex = (): number =>
  [...(list.value?.children ?? [])].findIndex((row) => row.contains(document.activeElement))

function focusRow(index: number): void {
  list.value?.children[Math.max(0, Math.min(index, rows.length - 1))]?.querySelector('a')?.focus()
}

/** The selection, or failing that the row with the focus. */
function chosen(): ListedIssue[] {
  return selected.value.length > 0 ? selected.value : selectable.value.filter((row) => row === rows[focusedIndex()])
}

async function moveOn(index: number): Promise<void> {
  ticked.value.clear()
  await nextTick()
  if (index >= 0) focusRow(index)
}

/** It lasts until the focus has moved on, so that a second press can't meet a row that is about to go. */
function act(status: IssueStatus): Promise<boolean> {
  return acting.run(async () => {
    const index = focusedIndex()
    const changed = await changeStatus(chosen(), status)
    if (changed.length === 0) return
    await settle(changed)
    await moveOn(index)
  })
}

function ask(task: Task): void {
  if (chosen().length > 0) asking.value = { task, issues: chosen(), index: focusedIndex() }
}

async function finish(): Promise<void> {
  if (!asking.value) return
  const { issues, index } = asking.value
  asking.value = undefined
  await settle(issues)
  await moveOn(index)
}

function reveal(): void {
  emit('reveal')
  scrollTo({ top: 0 })
}

useKeys({
  j: () => focusRow(focusedIndex() + 1),
  k: () => focusRow(focusedIndex() - 1),
  x: () => focusedIndex() >= 0 && toggle(rows[focusedIndex()]!),
  Escape: () => ticked.value.clear(),
  ...Object.fromEntries(STATUS_ACTIONS.map(({ key, status }) => [key, () => act(status)])),
  ...Object.fromEntries(Object.values(TASKS).map((task) => [task.key, () => ask(task)])),
})
defineExpose({
  isInUse: () =>
    !!asking.value || selected.value.length > 0 || scrollY > 0 || !!list.value?.matches(':hover, :focus-within'),
})
</script>

<template>
  <div class="head issue-columns small muted">
    <span v-if="selectable.length === 0" class="check" />
    <label v-else class="check">
      <input
        type="checkbox"
        aria-label="Select all"
        :checked="selected.length === selectable.length"
        :indeterminate="selected.length > 0 && selected.length < selectable.length"
        @change="toggleAll"
      />
    </label>
    <div v-if="selected.length > 0" class="actions">
      <button v-for="{ status, verb, icon } in actions" :key="status" class="button" @click="act(status)">
        <Icon :name="icon" /> {{ verb }}
      </button>
      <button v-for="task in TASKS" :key="task.key" class="button" @click="ask(task)">{{ task.verb }}…</button>
      <span>{{ selected.length }} selected</span>
    </div>
    <template v-else>
      <span aria-hidden="true">Issue</span>
      <span class="column trend" aria-hidden="true">Last 24 hours</span>
      <span
        v-for="name in ['Reports', 'Users', 'First seen', 'Last seen']"
        :key="name"
        class="column"
        aria-hidden="true"
      >
        {{ name }}
      </span>
    </template>
    <div class="waiting" role="status">
      <button v-if="waiting[0]" class="button primary" @click="reveal">
        <Icon name="up" />
        <span class="clip"
          >{{ plural(waiting.length, 'more issue') }}: {{ waiting[0].finding ?? waiting[0].title }}</span
        >
      </button>
    </div>
  </div>
  <ul ref="list" aria-label="Issues">
    <IssueRow
      v-for="issue in rows"
      :key="issue.id"
      :issue="issue"
      :people
      :is-selectable="can('triage', issue.project)"
      :is-selected="selected.includes(issue)"
      @toggle="toggle(issue, $event.shiftKey)"
    />
  </ul>
  <component
    :is="asking.task.dialog"
    v-if="asking"
    :issues="asking.issues"
    @done="finish"
    @close="asking = undefined"
  />
</template>

<style>
.issue-columns {
  display: grid;
  grid-template-columns: 28px minmax(0, 1fr) 120px 60px 92px 84px 84px;
  gap: 4px 16px;
  align-items: center;
  padding-right: 16px;
}

.issue-columns span.check {
  pointer-events: none;
}

.issue-columns .check {
  position: relative;
  z-index: 1;
  display: flex;
  align-items: center;
  align-self: stretch;
  margin: -10px -14px -10px 0;
  padding-left: 16px;
  cursor: pointer;
}

@media (max-width: 900px) {
  .issue-columns {
    grid-template-columns: 28px minmax(0, 1fr) 60px;
    column-gap: 12px;
    padding-right: 12px;
  }

  .issue-columns .check {
    margin-right: -12px;
    padding-left: 12px;
  }
}
</style>

<style scoped>
.head {
  --control-height: 30px;

  position: sticky;
  z-index: 2;
  top: 0;
  height: 42px;
  border-bottom: 1px solid var(--line);
  background: var(--surface);
  font-weight: 500;
}

.head .check {
  margin-block: 0;
}

.column:not(.trend) {
  text-align: end;
}

.actions {
  display: flex;
  grid-column: 2 / -1;
  gap: 8px;
  margin-left: -3px;
  padding: 3px;
  white-space: nowrap;
  align-items: center;
}

.waiting {
  position: absolute;
  top: 6px;
  left: 50%;
  display: flex;
  width: max-content;
  max-width: min(380px, 70%);
  translate: -50%;
}

.actions + .waiting {
  top: 48px;
}

.waiting .button {
  flex: initial;
  min-width: 0;
  border-radius: 15px;
}

@media (max-width: 900px) {
  .column {
    display: none;
  }

  /* They need a second line here, which in the head would move the rows under the finger that selects them. */
  .actions {
    position: fixed;
    inset: auto 0 0;
    flex-wrap: wrap;
    margin: 0;
    padding: 10px 12px;
    border-top: 1px solid var(--line-strong);
    background: var(--surface);
  }

  .actions + .waiting {
    top: 6px;
  }
}
</style>
