<script setup lang="ts">
import type { Erased, StoredReport } from '@vue-witness/protocol'
import { ref } from 'vue'
import { apiUrl, request } from '../api/client.ts'
import { describeUser } from '../report/facts.ts'
import { showToast } from '../shell/toast.ts'
import { plural } from '../ui/format.ts'
import FormDialog from '../ui/FormDialog.vue'
import TextField from '../ui/TextField.vue'

/** It searches every kept report. */
const TIMEOUT_MS = 600_000

/** `known` is the user as a report has them. Without it, the id or address can be corrected. */
const { project, user } = defineProps<{ project: string; user: string; known?: StoredReport['user'] }>()
const typed = ref(user)

async function erase(): Promise<void> {
  const url = apiUrl(['projects', project, 'users', typed.value])
  const { reports, issues, alerts } = await request<Erased>('DELETE', url, undefined, TIMEOUT_MS)
  if (reports + issues + alerts === 0) throw new Error(`${project} has no user with this id or address.`)
  showToast(`Erased from ${plural(issues, 'issue')}, ${plural(reports, 'kept report')} and ${plural(alerts, 'alert')}.`)
}
</script>

<template>
  <FormDialog :title="`Erase a user from ${project}?`" verb="Erase" is-final :submit="erase">
    <p v-if="known" class="wrap">
      <b>{{ describeUser(known) }}</b>
    </p>
    <TextField v-else v-model.trim="typed" label="Id or mail address" required />
    <p>
      Their reports keep only the error and its stack. They leave the counts of users, kept alerts and mail files. This
      can't be undone.
    </p>
    <p class="small muted">Backups, and mail that has been sent, still hold them.</p>
  </FormDialog>
</template>
