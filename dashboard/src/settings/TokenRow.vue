<script setup lang="ts">
import type { ApiToken } from '@vue-witness/protocol'
import { computed } from 'vue'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { remove } from '../api/queries.ts'
import { useRights } from '../shell/rights.ts'
import { showToast } from '../shell/toast.ts'
import { hasPassed } from '../ui/clock.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import ListRow from './ListRow.vue'

const { token } = defineProps<{ token: ApiToken }>()

const { isAdmin } = useRights()
const action = useAction(showToast)
const hasExpired = computed(() => token.expiresAt !== null && hasPassed(token.expiresAt))
const revoking = {
  does: 'Revoke',
  question: 'Revoke this token for good? Whatever uses it is refused at once.',
  run: () => action.run(() => remove(apiUrl(['tokens', token.id]))),
}
</script>

<template>
  <ListRow :name="token.name" :danger="revoking">
    <template #badges>
      <span v-if="hasExpired" class="badge danger">expired</span>
      <span v-for="scope in token.scopes" :key="scope" class="badge info">{{ scope }}</span>
      <span v-for="project in token.projects ?? ['all projects']" :key="project" class="badge">{{ project }}</span>
    </template>
    <p class="small muted wrap">
      <template v-if="token.lastUsedAt">Last used <TimeAgo :time="token.lastUsedAt" /></template>
      <template v-else>Never used</template>
      · made <TimeAgo :time="token.createdAt" />
      <template v-if="isAdmin">{{ token.owner ? ` by ${token.owner.name}` : ' with the admin token' }}</template>
      <template v-if="token.expiresAt && !hasExpired"> · expires <TimeAgo :time="token.expiresAt" /></template>
    </p>
  </ListRow>
</template>
