<script setup lang="ts">
import { identifiersOf, type Erased, type KnownUser, type UserReports } from '@vue-witness/protocol'
import { ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { showToast } from '../shell/toast.ts'
import CheckBox from '../ui/CheckBox.vue'
import { plural } from '../ui/format.ts'
import FormDialog from '../ui/FormDialog.vue'
import { nameOf } from './words.ts'

/** It searches every kept report for mentions. */
const TIMEOUT_MS = 600_000

const { project, user } = defineProps<{ project: string; user: KnownUser; totals: UserReports['totals'] }>()
const identifiers = identifiersOf(user)
const chosen = ref(identifiers)

function kindOf(identifier: string): string {
  if (user.id !== null && identifier === user.key) return 'id'
  if (user.sharedAddresses.includes(identifier)) return "address, also another user's, whose reports stay"
  return user.addresses.includes(identifier) ? 'address' : 'name'
}

async function erase(): Promise<void> {
  const own = [user.key, ...user.addresses.filter((address) => !user.sharedAddresses.includes(address))]
  if (!chosen.value.some((each) => own.includes(each.normalize().toLowerCase())))
    throw new Error('Choose their id, or an address of their own.')
  const url = apiUrl(['projects', project, 'users', user.key], { only: chosen.value })
  const { reports, issues, alerts } = await send<Erased>('DELETE', url, undefined, TIMEOUT_MS)
  showToast(`Erased from ${plural(issues, 'issue')}, ${plural(reports, 'kept report')} and ${plural(alerts, 'alert')}.`)
}
</script>

<template>
  <FormDialog :title="`Erase ${nameOf(user)} from ${project}?`" verb="Erase" is-final :submit="erase">
    <fieldset>
      <legend>Anyone can post a report, so untick whatever is not theirs:</legend>
      <CheckBox
        v-for="each in identifiers"
        :key="each"
        v-model="chosen"
        :value="each"
        :label="each"
        :hint="kindOf(each)"
      />
    </fieldset>
    <p>
      They have {{ plural(totals.reports, 'kept report') }} in {{ plural(totals.issues, 'issue') }}. Their pages, steps,
      tags and data go from those, and from kept alerts and mail files. The issues stay. This can't be undone.
    </p>
    <p class="small muted">Backups, and mail that has been sent, still hold them.</p>
  </FormDialog>
</template>

<style scoped>
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}

legend {
  margin-bottom: 6px;
  padding: 0;
}
</style>
