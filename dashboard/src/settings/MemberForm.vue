<script setup lang="ts">
import type { Member } from '@vue-witness/protocol'
import { reactive, ref } from 'vue'
import { useAction } from '../api/action.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import Picker from '../ui/Picker.vue'
import TextField from '../ui/TextField.vue'
import CheckBox from '../ui/CheckBox.vue'
import FormCard from './FormCard.vue'

const ROLE_WORDS = { viewer: 'Viewer', editor: 'Editor' }

/** With no member, it invites one. */
const { member, save } = defineProps<{ member?: Member; save(fields: object): Promise<unknown> }>()

const { member: me } = useRights()
const projects = useScope().projects.data?.projects.map(({ name }) => name) ?? []
const action = useAction()
const email = ref(member?.email ?? '')
const name = ref(member?.name ?? '')
const isAdmin = ref(member?.isAdmin ?? false)
const usualRole = !member && projects.length === 1 ? 'editor' : ''
const roles = reactive(
  new Map([
    ...projects.map((project) => [project, usualRole] as const),
    ...Object.entries<string>(member?.roles ?? {}),
  ]),
)

const readFields = () => ({ email: email.value, name: name.value.trim() || undefined, isAdmin: isAdmin.value })
const readRoles = () => Object.fromEntries([...roles].map(([project, role]) => [project, role || null]))
const opened = { fields: readFields(), roles: readRoles() }

function changedSince(before: Record<string, unknown>, now: object): object {
  return Object.fromEntries(Object.entries(now).filter(([key, value]) => value !== before[key]))
}

function submit(): Promise<unknown> {
  if (!member) return save({ ...readFields(), roles: Object.fromEntries([...roles].filter(([, role]) => role)) })
  // Another admin may have changed the member since this form was opened, so only what was edited is sent.
  return save({ ...changedSince(opened.fields, readFields()), roleChanges: changedSince(opened.roles, readRoles()) })
}
</script>

<template>
  <FormCard
    :label="member ? `Edit ${member.name}` : 'Invite a member'"
    :does="member ? 'Save' : 'Invite'"
    :action
    :submit
  >
    <TextField v-model="email" label="Email" type="email" autocomplete="off" required takes-focus />
    <TextField v-model="name" :label="member ? 'Name' : 'Name (optional)'" autocomplete="off" :required="!!member" />
    <CheckBox
      v-model="isAdmin"
      label="Admin"
      hint="does everything in every project, and manages members"
      :disabled="member && member.id === me?.id"
    />
    <fieldset v-if="!isAdmin">
      <legend>Roles</legend>
      <p class="small muted">A viewer reads. An editor also triages, and uploads maps.</p>
      <div v-for="[project, role] in roles" :key="project" class="role">
        <span class="wrap">{{ project }}</span>
        <Picker
          :model-value="role"
          :label="`Role in ${project}`"
          any="No access"
          :options="ROLE_WORDS"
          @update:model-value="roles.set(project, $event)"
        />
      </div>
    </fieldset>
  </FormCard>
</template>

<style scoped>
.role {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 120px;
  gap: 8px;
  align-items: center;
  width: min(100%, 420px);
}
</style>
