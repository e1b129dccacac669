<script setup lang="ts">
import { ACCESS_SCOPES, type ApiToken } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useResource } from '../api/resource.ts'
import { useKept } from '../shell/kept.ts'
import { useQuery } from '../shell/query.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import EmptyState from '../ui/EmptyState.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import ShownOnce from './ShownOnce.vue'
import TokenForm from './TokenForm.vue'
import TokenRow from './TokenRow.vue'

const { projects } = useScope()
const list = useResource<{ tokens: ApiToken[] }>(() => apiUrl(['tokens']))
const { can } = useRights()
// The Set up page links here with the scope that it needs.
const asked = useQuery('scope')
const preset = computed(() => ACCESS_SCOPES.find((scope) => scope === asked.value && can(scope)))
const isFromSetup = asked.value !== ''
const isOpened = useKept('is making a token', false)
const isMaking = computed({
  get: () => isOpened.value || preset.value !== undefined,
  set(value) {
    isOpened.value = value
    asked.value = ''
  },
})
const made = ref('')

async function make(fields: object): Promise<void> {
  made.value = (await send<{ token: string }>('POST', apiUrl(['tokens']), fields)).token
  isMaking.value = false
}
</script>

<template>
  <PageHeader title="Tokens">
    <button
      v-if="projects.data?.projects.length"
      class="button"
      :class="{ primary: !isMaking }"
      :aria-expanded="isMaking"
      @click="isMaking = !isMaking"
    >
      New token
    </button>
  </PageHeader>
  <TokenForm v-if="isMaking" :preset :save="make" @cancel="isMaking = false" />
  <ShownOnce v-if="made" :key="made" label="Your token" :secret="made" @done="made = ''">
    Send this token as <code>Authorization: Bearer</code>, or give it to a build as <code>WITNESS_UPLOAD_TOKEN</code>.
  </ShownOnce>
  <p v-if="isFromSetup">
    <RouterLink :to="{ path: '/setup', query: { ...$route.query, scope: undefined } }">Back to Set up</RouterLink>
  </p>
  <div class="card">
    <Loaded v-slot="{ data: { tokens } }" :resource="list" what="the tokens">
      <ul v-if="tokens.length > 0" class="divided" aria-label="Tokens">
        <TokenRow v-for="token in tokens" :key="token.id" :token />
      </ul>
      <EmptyState v-else icon="console" title="No tokens yet">
        A token lets a build, a script or an agent do part of what you may, in the projects that you choose.
      </EmptyState>
    </Loaded>
  </div>
</template>
