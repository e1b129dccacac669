<script setup lang="ts">
import type { Invitee, SignInMethods } from '@vue-witness/protocol'
import { computed, ref, watch } from 'vue'
import { useRouter } from 'vue-router'
import { useAction } from '../api/action.ts'
import { apiUrl, request } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useQuery } from '../shell/query.ts'
import TextField from '../ui/TextField.vue'
import Doorway from './Doorway.vue'
import NewPassword from './NewPassword.vue'
import { useRefusal } from './refusal.ts'
import SignOnButton from './SignOnButton.vue'

const router = useRouter()
const code = useQuery('code')
const methods = useResource<SignInMethods>(() => apiUrl(['sign-in-methods']))
const provider = computed(() => methods.data?.singleSignOn)
const action = useAction()
const refusal = useRefusal(() => methods.data?.refusedAccount)
const invitee = ref<Invitee>()
const name = ref('')
const password = ref('')
const heading = computed(() => (invitee.value?.isNew === false ? 'Set a new password' : 'Join Vue Witness'))

async function look(): Promise<void> {
  invitee.value = undefined
  invitee.value = await request<Invitee>('POST', apiUrl(['invitation']), { code: code.value })
  name.value = invitee.value.name
}

async function accept(): Promise<void> {
  const editedName = name.value === invitee.value?.name ? undefined : name.value
  const answer = { code: code.value, password: password.value, name: editedName }
  await request('PUT', apiUrl(['invitation']), answer)
  await router.replace('/issues')
}

watch(code, () => action.run(look), { immediate: true })
</script>

<template>
  <Doorway v-if="invitee || action.problem" :title="heading" :heading :problem="action.problem || refusal.words">
    <template v-if="invitee">
      <SignOnButton v-if="provider" :action :code :offers-choice="refusal.offersChoice"
        >Continue with {{ provider }}</SignOnButton
      >
      <p v-if="provider" class="small muted centered">or set a password</p>
      <form class="stack" @submit.prevent="action.run(accept)">
        <TextField :model-value="invitee.email" label="Email" type="email" autocomplete="username" readonly />
        <TextField v-if="invitee.isNew" v-model="name" label="Your name" autocomplete="name" required />
        <NewPassword v-model="password" :takes-focus="!provider" />
        <button class="button" :class="{ primary: !provider }" :disabled="action.isBusy">
          {{ invitee.isNew ? 'Join' : 'Set the password' }}
        </button>
      </form>
    </template>
    <RouterLink v-else class="button" to="/sign-in">Sign in</RouterLink>
  </Doorway>
</template>
