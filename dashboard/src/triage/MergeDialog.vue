<script setup lang="ts">
import { MAX_MERGED_AT_ONCE, type Issue, type IssueList } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useResource } from '../api/resource.ts'
import { showToast } from '../shell/toast.ts'
import Choices from '../ui/Choices.vue'
import { plural } from '../ui/format.ts'
import FormDialog from '../ui/FormDialog.vue'
import TextField from '../ui/TextField.vue'
import { nameOf } from './requests.ts'

const OUTCOMES = {
  open: 'It stays open.',
  resolved: 'It stays resolved, and alerts only if it returns.',
  ignored: 'It stays ignored, so none of these faults will alert.',
}

/** Of one issue, it asks which others to merge it with. */
const { issues } = defineProps<{ issues: Issue[] }>()

const typed = ref('')
const typedIds = computed(() => [...new Set(typed.value.match(/\d{1,15}/g)?.map(Number))].slice(0, MAX_MERGED_AT_ONCE))
const ids = computed(() =>
  [...new Set([...issues.map(({ id }) => id), ...typedIds.value])].sort((one, other) => one - other),
)
// They are read again even if they were selected, since a status may change while the dialog is open.
const current = useResource<IssueList>(() => apiUrl(['issues'], { ids: ids.value.join(), limit: ids.value.length }))
const all = computed(() =>
  ids.value.flatMap((id) => (current.data?.issues ?? issues).find((issue) => issue.id === id) ?? []),
)
const options = computed(
  () => new Map(all.value.map(({ id, status, finding, title }) => [`${id}`, `#${id}, ${status}: ${finding ?? title}`])),
)
const picked = ref('')
// An open fault must not fall silent unless someone chooses that.
const kept = computed(
  () =>
    all.value.find(({ id }) => `${id}` === picked.value) ??
    all.value.find(({ status }) => status === 'open') ??
    all.value[0],
)
const problem = computed(() => {
  const unknown = !current.isLoading && ids.value.find((id) => !options.value.has(`${id}`))
  if (unknown) return `There is no issue #${unknown}. It may have been merged or deleted.`
  const places = new Set(all.value.map(({ project, environment }) => `${project} ${environment}`))
  return places.size > 1
    ? `Only issues of one project and environment can be merged. These are in ${[...places].join(', and ')}.`
    : ''
})

async function merge(): Promise<void> {
  if (current.isLoading) throw new Error('Check the issues below, and then press Merge again.')
  if (problem.value || all.value.length < 2) throw new Error('Name issues that can be merged.')
  const into = kept.value!.id
  const others = ids.value.filter((id) => id !== into)
  for (let start = 0; start < others.length; start += MAX_MERGED_AT_ONCE)
    await send('POST', apiUrl(['issues', into, 'merge']), { ids: others.slice(start, start + MAX_MERGED_AT_ONCE) })
  showToast(`Merged ${plural(others.length, 'issue')} into #${into}.`)
}
</script>

<template>
  <FormDialog :title="`Merge ${nameOf(issues)}${issues.length > 1 ? '' : ' with others'}`" verb="Merge" :submit="merge">
    <TextField
      v-if="issues.length === 1"
      v-model="typed"
      label="Their ids"
      placeholder="#12, #15"
      pattern="[#,\s]*\d[#,\s\d]*"
      required
    >
      Or select them all in the list, and merge them there.
    </TextField>
    <p v-if="problem" class="note warning" role="status">{{ problem }}</p>
    <template v-else-if="kept && all.length > 1">
      <p>Choose the one that keeps its title and status.</p>
      <Choices
        :model-value="`${kept.id}`"
        label="The issue that stays"
        :options
        @update:model-value="picked = $event"
      />
      <p
        class="note"
        :class="{ warning: all.some(({ status }) => status === 'open') && kept.status !== 'open' }"
        role="status"
      >
        {{ all.length }} issues become #{{ kept.id }}, with all their reports. {{ OUTCOMES[kept.status] }}
      </p>
    </template>
    <p class="small muted">Later reports of each stay together. A merge can't be undone.</p>
  </FormDialog>
</template>
