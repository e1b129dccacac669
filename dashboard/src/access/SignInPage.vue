<script setup lang="ts">
import type { SignInMethods } from '@vue-witness/protocol'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { useRouter } from 'vue-router'
import { useAction } from '../api/action.ts'
import { apiUrl, request, type ApiFailure } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useQuery } from '../shell/query.ts'
import TextField from '../ui/TextField.vue'
import Doorway from './Doorway.vue'
import { useRefusal } from './refusal.ts'
import SignOnButton from './SignOnButton.vue'

const router = useRouter()
const next = useQuery('next', '/issues')
const code = useQuery('code')
const methods = useResource<SignInMethods>(() => apiUrl(['sign-in-methods']))
const action = useAction()
const refusal = useRefusal(() => methods.data?.refusedAccount)

const provider = computed(() => methods.data?.singleSignOn)
const hasMembers = computed(() => Boolean(methods.data?.password || provider.value))
const prefersToken = ref(false)
const [token, email, password] = [ref(''), ref(''), ref('')]
const secret = useTemplateRef('secret')

async function signIn(attempt: () => Promise<unknown>): Promise<void> {
  if (await action.run(attempt)) await router.replace(next.value)
  else secret.value?.select()
}

const openSession = (proof: object): Promise<void> => request('POST', apiUrl(['session']), proof)
const submit = (proof: object): Promise<void> => signIn(() => openSession(proof))

function useLink(): void {
  if (!code.value) return
  // A link opened twice in one browser is spent, but its session is still there.
  const orExistingSession = (spent: ApiFailure) =>
    request('GET', apiUrl(['session'])).catch(() => Promise.reject(spent))
  void signIn(() => openSession({ code: code.value }).catch(orExistingSession))
}

watch(code, useLink, { immediate: true })
watch(prefersToken, () => {
  action.problem = ''
  refusal.dismiss()
})
</script>

<template>
  <Doorway
    v-if="!methods.isLoading"
    title="Sign in"
    heading="Sign in to Vue Witness"
    :problem="action.problem || refusal.words"
  >
    <form v-if="prefersToken || !hasMembers" class="stack" @submit.prevent="submit({ token })">
      <TextField
        ref="secret"
        v-model="token"
        label="Admin token"
        type="password"
        name="token"
        autocomplete="current-password"
        required
        takes-focus
      >
        It is the value of <code>WITNESS_ADMIN_TOKEN</code>, or else in the file <code>admin-token</code> in the
        receiver's data folder.
      </TextField>
      <button class="button primary" :disabled="action.isBusy">Sign in</button>
    </form>
    <template v-else>
      <SignOnButton v-if="provider" :action :next :offers-choice="refusal.offersChoice"
        >Sign in with {{ provider }}</SignOnButton
      >
      <p v-if="provider && methods.data?.password" class="small muted centered">or</p>
      <form v-if="methods.data?.password" class="stack" @submit.prevent="submit({ email, password })">
        <TextField
          v-model="email"
          label="Email"
          type="email"
          autocomplete="username"
          required
          :takes-focus="!provider"
        />
        <TextField
          ref="secret"
          v-model="password"
          label="Password"
          type="password"
          autocomplete="current-password"
          required
        >
          If you have forgotten it, ask an admin for a new link.
        </TextField>
        <button class="button" :class="{ primary: !provider }" :disabled="action.isBusy">Sign in</button>
      </form>
    </template>
    <button v-if="hasMembers" class="button quiet" @click="prefersToken = !prefersToken">
      {{ prefersToken ? 'Use your own account' : 'Use the admin token' }}
    </button>
  </Doorway>
</template>

<style scoped>
code {
  white-space: nowrap;
}
</style>
