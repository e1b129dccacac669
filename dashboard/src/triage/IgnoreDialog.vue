<script setup lang="ts">
import type { Issue, Until } from '@vue-witness/protocol'
import { ref } from 'vue'
import Choices from '../ui/Choices.vue'
import FormDialog from '../ui/FormDialog.vue'
import TextField from '../ui/TextField.vue'
import { changeIssues, nameOf } from './requests.ts'
import { describeUntil } from './words.ts'

const DAY_MS = 86_400_000
/** A number is of days. */
const OPTIONS = new Map([
  ['1', 'For a day'],
  ['7', 'For a week'],
  ['30', 'For 30 days'],
  ['time', 'Until a time'],
  ['count', 'For a number of reports'],
])

const { issues } = defineProps<{ issues: Issue[] }>()
const chosen = ref('1')
const time = ref('')
const count = ref('100')

function limit(): Until {
  if (chosen.value === 'count') return { time: null, count: Number(count.value) }
  const end = new Date(chosen.value === 'time' ? time.value : Date.now() + Number(chosen.value) * DAY_MS)
  if (end.getTime() <= Date.now()) throw new Error('That time has passed. Choose a later one.')
  return { time: end.toISOString(), count: null }
}

async function ignore(): Promise<void> {
  const until = limit()
  await changeIssues(issues, { status: 'ignored', until }, `Ignored ${nameOf(issues)} ${describeUntil(until)}`)
}
</script>

<template>
  <FormDialog :title="`Ignore ${nameOf(issues)} for a while`" verb="Ignore" :submit="ignore">
    <Choices v-model="chosen" label="How long" :options="OPTIONS" />
    <TextField v-if="chosen === 'time'" v-model="time" label="Time" type="datetime-local" required />
    <TextField v-if="chosen === 'count'" v-model="count" label="Further reports" type="number" min="1" required />
    <p class="small muted">When that passes, it opens again and alerts.</p>
  </FormDialog>
</template>
