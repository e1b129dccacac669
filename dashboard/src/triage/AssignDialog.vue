<script setup lang="ts">
import type { Issue } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { useRights } from '../shell/rights.ts'
import { withStorage } from '../shell/storage.ts'
import Choices from '../ui/Choices.vue'
import FormDialog from '../ui/FormDialog.vue'
import TextField from '../ui/TextField.vue'
import { useMembers } from './members.ts'
import { changeIssues, nameOf } from './requests.ts'

const STORAGE_KEY = 'witness-assignee'

const { issues } = defineProps<{ issues: Issue[] }>()
const { member: me } = useRights()
const members = useMembers(() => issues[0]!.project)

const current = issues[0]!.assignee
const isShared = issues.every((issue) => issue.assignee === current)
const chosen = ref(current ?? me.value?.email ?? 'other')
const typed = ref(withStorage((storage) => storage.getItem(STORAGE_KEY)) ?? '')
const options = computed(() => {
  const people = new Map(me.value ? [[me.value.email, `${me.value.name} (you)`]] : [])
  for (const email of [...members.value.keys(), ...(current ? [current] : [])])
    if (!people.has(email)) people.set(email, members.value.get(email) ?? email)
  return new Map([...people, ['other', 'A mail address'], ['none', 'No one']])
})

async function assign(): Promise<void> {
  // Nothing was edited, and someone else may have assigned the issues since this dialog was opened.
  if (isShared && chosen.value === current) return
  const assignee = chosen.value === 'none' ? null : chosen.value === 'other' ? typed.value : chosen.value
  await changeIssues(
    issues,
    { assignee },
    `Assigned ${nameOf(issues)} to ${assignee ? (members.value.get(assignee) ?? assignee) : 'no one'}`,
  )
  if (chosen.value === 'other') withStorage((storage) => storage.setItem(STORAGE_KEY, typed.value))
}
</script>

<template>
  <FormDialog :title="`Assign ${nameOf(issues)}`" verb="Assign" :submit="assign">
    <Choices v-model="chosen" label="Assignee" :options />
    <TextField v-if="chosen === 'other'" v-model.trim="typed" label="Address" type="email" required />
    <p class="small muted">The assignee is mailed now, and when it returns.</p>
  </FormDialog>
</template>
