<script setup lang="ts">
import type { Issue } from '@vue-witness/protocol'
import { apiUrl } from '../api/client.ts'
import { remove } from '../api/queries.ts'
import { showToast } from '../shell/toast.ts'
import { plural } from '../ui/format.ts'
import FormDialog from '../ui/FormDialog.vue'
import { nameOf } from './requests.ts'

const { issues } = defineProps<{ issues: Issue[] }>()
const reports = issues.reduce((sum, { count }) => sum + count, 0)

async function deleteIssues(): Promise<void> {
  for (const { id } of issues) await remove(apiUrl(['issues', id]))
  showToast(`Deleted ${nameOf(issues)}.`)
}
</script>

<template>
  <FormDialog :title="`Delete ${nameOf(issues)}?`" verb="Delete" is-final :submit="deleteIssues">
    <p>This deletes {{ plural(reports, 'report') }} for good, with the notes and alerts.</p>
    <p class="small muted">A fault that occurs again is a new issue, and alerts. To silence one, ignore it instead.</p>
  </FormDialog>
</template>
