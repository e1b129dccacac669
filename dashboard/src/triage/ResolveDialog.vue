<script setup lang="ts">
import type { IssueDetails } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { useScope } from '../shell/scope.ts'
import Choices from '../ui/Choices.vue'
import { formatRelease } from '../ui/format.ts'
import FormDialog from '../ui/FormDialog.vue'
import TextField from '../ui/TextField.vue'
import { changeIssues } from './requests.ts'

const { issue } = defineProps<{ issue: IssueDetails }>()
const { projects, project } = useScope()
// A deploy of a moment ago may not be known here yet.
void projects.reload()

const live = computed(
  () => project.value.liveReleases.find(({ environment }) => environment === issue.environment)?.name,
)
const options = computed(
  () =>
    new Map([
      ['next', `The next release, after ${formatRelease(live.value ?? '')}`],
      ['live', `Already in the live release, ${formatRelease(live.value ?? '')}`],
      ['named', 'Another release'],
    ]),
)
const chosen = ref(issue.fixedIn ? (issue.fixedIn === live.value ? 'live' : 'named') : 'next')
const name = ref(issue.fixedIn ?? '')
const isNamed = computed(() => !live.value || chosen.value === 'named')
// With no status, the receiver refuses to resolve an issue that has returned while the dialog was open.
const status = issue.status === 'resolved' ? undefined : 'resolved'

function resolve(): Promise<unknown> {
  const named = isNamed.value ? name.value.trim() : chosen.value === 'live' && live.value
  return changeIssues(
    [issue],
    named === false ? { status: 'resolved', fixedInNext: true } : { status, fixedIn: named },
    'Resolved',
  )
}
</script>

<template>
  <FormDialog title="Which release has the fix?" :verb="status ? 'Resolve' : 'Save'" :submit="resolve">
    <Choices v-if="live" v-model="chosen" label="Fixed in" :options />
    <p v-else class="note">
      “The next release” is not offered, since nothing from {{ issue.environment }} names a release. Use a build plugin,
      or give the client a <code>release</code>.
    </p>
    <TextField v-if="isNamed" v-model="name" label="Release" required>It need not exist yet.</TextField>
    <p v-if="live" class="small muted">A report from that release or a later one reopens the issue, and alerts.</p>
  </FormDialog>
</template>
