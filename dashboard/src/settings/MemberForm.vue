<script setup lang="ts">
import type { Member } from '@vue-witness/protocol'
import { toRefs } from 'vue'
import { useAction } from '../api/action.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import Picker from '../ui/Picker.vue'
import TextField from '../ui/TextField.vue'
import CheckBox from '../ui/CheckBox.vue'
import { useDraft } from './draft.ts'
import FormCard from './FormCard.vue'

const ROLE_WORDS = { viewer: 'Viewer', editor: 'Editor' }

/** With no member, it invites one. */
const { member, save } = defineProps<{ member?: Member; save(fields: object): Promise<unknown> }>()

const { member: me } = useRights()
const projects = useScope().projects.data?.projects.map(({ name }) => name) ?? []
const action = useAction()
const usualRole = !member && projects.length === 1 ? 'editor' : ''
const initial = () => ({
  email: member?.email ?? '',
  name: member?.name ?? '',
  isAdmin: member?.isAdmin ?? false,
  roles: [
    ...new Map([
      ...projects.map((project) => [project, usualRole] as const),
      ...Object.entries<string>(member?.roles ?? {}),
    ]),
  ],
})
const { opened, edited } = useDraft(`member ${member?.id}`, { opened: initial(), edited: initial() })
const { email, name, isAdmin } = toRefs(edited)

type Form = typeof edited
const fieldsOf = ({ email, name, isAdmin }: Form) => ({ email, name: name.trim() || undefined, isAdmin })
const rolesOf = ({ roles }: Form) => Object.fromEntries(roles.map(([project, role]) => [project, role || null]))

function changedSince(before: Record<string, unknown>, now: object): object {
  return Object.fromEntries(Object.entries(now).filter(([key, value]) => value !== before[key]))
}

function submit(): Promise<unknown> {
  if (!member) return save({ ...fieldsOf(edited), roles: Object.fromEntries(edited.roles.filter(([, role]) => role)) })
  // Another admin may have changed the member since this form was opened, so only what was edited is sent.
  return save({
    ...changedSince(fieldsOf(opened), fieldsOf(edited)),
    roleChanges: changedSince(rolesOf(opened), rolesOf(edited)),
  })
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
      <div v-for="role in edited.roles" :key="role[0]" class="role">
        <span class="wrap">{{ role[0] }}</span>
        <Picker v-model="role[1]" :label="`Role in ${role[0]}`" any="No access" :options="ROLE_WORDS" />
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
