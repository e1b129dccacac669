<script setup lang="ts">
import { ref } from 'vue'
import NewPassword from '../access/NewPassword.vue'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useRights } from '../shell/rights.ts'
import { showToast } from '../shell/toast.ts'
import PageHeader from '../ui/PageHeader.vue'
import TextField from '../ui/TextField.vue'
import FormCard from './FormCard.vue'
import ListRow from './ListRow.vue'
import RoleBadges from './RoleBadges.vue'

const { member } = useRights()
const action = useAction()
const [current, password] = [ref(''), ref('')]

async function submit(): Promise<void> {
  await send('PUT', apiUrl(['password']), { current: current.value, password: password.value })
  current.value = password.value = ''
  showToast('Your password is changed, and your other sessions have ended.')
}
</script>

<template>
  <PageHeader title="Account" />
  <ul v-if="member" class="card">
    <ListRow :name="member.name">
      <template #badges><RoleBadges :member /></template>
      <p class="small muted wrap">{{ member.email }}{{ member.hasSingleSignOn ? ' · single sign-on' : '' }}</p>
    </ListRow>
  </ul>
  <FormCard v-if="member?.hasPassword" label="Change your password" does="Change the password" :action :submit>
    <!-- It tells a password manager whose password this is. -->
    <input :value="member.email" autocomplete="username" hidden />
    <TextField v-model="current" label="Current password" type="password" autocomplete="current-password" required />
    <NewPassword v-model="password" />
  </FormCard>
</template>
