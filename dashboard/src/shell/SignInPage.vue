<script setup lang="ts">
import { onMounted, ref, useTemplateRef, watch } from 'vue'
import { useRouter } from 'vue-router'
import { apiUrl, request, type ApiFailure } from '../api/client.ts'
import { useQuery } from './query.ts'
import { useTitle } from './title.ts'

const router = useRouter()
const next = useQuery('next', '/issues')
const code = useQuery('code')
const field = useTemplateRef('field')
const token = ref('')
const problem = ref('')
const isBusy = ref(false)

async function signIn(attempt: Promise<unknown>): Promise<void> {
  isBusy.value = true
  problem.value = ''
  try {
    await attempt
    await router.replace(next.value)
  } catch (failure) {
    problem.value = (failure as ApiFailure).message
    field.value?.select()
  }
  isBusy.value = false
}

const openSession = (proof: object): Promise<void> => request('POST', apiUrl(['session']), proof)

function useLink(): void {
  if (!code.value) return
  // A link opened twice in one browser is spent, but its session is still there.
  const orExistingSession = (spent: ApiFailure) =>
    request('GET', apiUrl(['projects'])).catch(() => Promise.reject(spent))
  void signIn(openSession({ code: code.value }).catch(orExistingSession))
}

useTitle(() => 'Sign in')
watch(code, useLink, { immediate: true })
onMounted(() => field.value?.focus())
</script>

<template>
  <main>
    <form class="card stack" @submit.prevent="signIn(openSession({ token }))">
      <img src="./logo.svg" alt="" width="40" height="40" />
      <h1>Sign in to Vue Witness</h1>
      <label>
        Admin token
        <input
          ref="field"
          v-model="token"
          class="input"
          type="password"
          name="token"
          autocomplete="current-password"
          aria-describedby="where"
          required
        />
      </label>
      <p v-if="problem" class="note danger" role="alert">{{ problem }}</p>
      <button class="button primary" :disabled="isBusy">Sign in</button>
      <p id="where" class="small muted">
        It is the value of <code>WITNESS_ADMIN_TOKEN</code>, or else in the file <code>admin-token</code> in the
        receiver's data folder.
      </p>
    </form>
  </main>
</template>

<style scoped>
main {
  --control-height: 40px;

  display: grid;
  place-items: center;
  min-height: 88dvh;
  padding: var(--gap);
}

form {
  gap: 18px;
  width: min(100%, 390px);
  padding: 32px;
}

label {
  display: grid;
  gap: 6px;
  font-weight: 500;
}

code {
  white-space: nowrap;
}
</style>
