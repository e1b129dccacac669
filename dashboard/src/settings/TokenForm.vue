<script setup lang="ts">
import { ACCESS_SCOPES, type AccessScope } from '@vue-witness/protocol'
import { computed, toRefs } from 'vue'
import { useAction } from '../api/action.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import Picker from '../ui/Picker.vue'
import TextField from '../ui/TextField.vue'
import CheckBox from '../ui/CheckBox.vue'
import { useDraft } from './draft.ts'
import FormCard from './FormCard.vue'

const DAY_MS = 86_400_000
const LIFETIMES = { 30: 'In 30 days', 90: 'In 90 days', 365: 'In a year' }
const HINTS: Record<AccessScope, string> = {
  read: 'issues, reports, releases and alerts',
  triage: 'resolve, ignore, assign, merge and delete issues',
  upload: "a build's source maps",
}

/** With `preset`, the form starts out ready for a token of that scope. */
const { preset, save } = defineProps<{ preset?: AccessScope; save(fields: object): Promise<unknown> }>()

const { projects, project: shown } = useScope()
const { can } = useRights()
const action = useAction()
const { name, scopes, hasAll, chosen, days } = toRefs(
  useDraft(`token ${shown.value.name} ${preset ?? ''}`, {
    name: preset ? `${preset === 'upload' ? 'Builds' : 'Agent'} of ${shown.value.name}` : '',
    scopes: preset ? [preset] : [],
    hasAll: false,
    chosen: [shown.value.name],
    days: '',
  }),
)

const names = computed(() => projects.data?.projects.map((project) => project.name) ?? [])
const offered = computed(() => ACCESS_SCOPES.filter((scope) => names.value.some((project) => can(scope, project))))
const allows = (project: string): boolean => scopes.value.every((scope) => can(scope, project))

async function submit(): Promise<void> {
  const named = chosen.value.filter(allows)
  if (scopes.value.length === 0) throw new Error('Choose a scope.')
  if (!hasAll.value && named.length === 0) throw new Error('Choose a project.')
  await save({
    name: name.value,
    scopes: scopes.value,
    projects: hasAll.value ? null : named,
    expiresAt: days.value ? new Date(Date.now() + Number(days.value) * DAY_MS) : null,
  })
}
</script>

<template>
  <FormCard label="New token" does="Make the token" :action :submit>
    <TextField v-model="name" label="Name" placeholder="What will use it" autocomplete="off" required takes-focus />
    <fieldset>
      <legend>Scopes</legend>
      <CheckBox
        v-for="scope in offered"
        :key="scope"
        v-model="scopes"
        :value="scope"
        :label="scope"
        :hint="HINTS[scope]"
      />
    </fieldset>
    <fieldset>
      <legend>Projects</legend>
      <CheckBox v-model="hasAll" label="All of yours" hint="later ones too" />
      <template v-if="!hasAll">
        <CheckBox
          v-for="project in names.filter(allows)"
          :key="project"
          v-model="chosen"
          :value="project"
          :label="project"
        />
      </template>
    </fieldset>
    <div class="row"><Picker v-model="days" label="Expires" shows-label any="Never" :options="LIFETIMES" /></div>
  </FormCard>
</template>
