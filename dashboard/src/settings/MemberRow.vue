<script setup lang="ts">
import type { Invitation, Member } from '@vue-witness/protocol'
import { computed } from 'vue'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useKept } from '../shell/kept.ts'
import { useRights } from '../shell/rights.ts'
import { showToast } from '../shell/toast.ts'
import { hasPassed } from '../ui/clock.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import ListRow from './ListRow.vue'
import MemberForm from './MemberForm.vue'
import RoleBadges from './RoleBadges.vue'

const { member } = defineProps<{ member: Member }>()
const emit = defineEmits<{ invited: [Invitation] }>()

const { member: me } = useRights()
const isMe = computed(() => member.id === me.value?.id)
const isEditing = useKept(`is editing ${member.id}`, false)
const hasLink = computed(() => member.linkExpiresAt !== null && !hasPassed(member.linkExpiresAt))
const { run } = useAction(showToast)

async function change(fields: object): Promise<void> {
  await send('PATCH', apiUrl(['members', member.id]), fields)
  isEditing.value = false
}

async function makeLink(): Promise<void> {
  emit('invited', await send<Invitation>('POST', apiUrl(['members', member.id, 'invitation'])))
}

const disabling = {
  does: 'Disable',
  question: 'Sign them out, and revoke their tokens for good? What they did keeps their name.',
  run: () => run(() => change({ isDisabled: true })),
}
</script>

<template>
  <ListRow :name="member.name" :danger="isMe || member.state === 'disabled' ? undefined : disabling">
    <template #badges>
      <span v-if="isMe" class="small muted">you</span>
      <span v-if="member.state === 'invited' && hasLink" class="badge info">invited</span>
      <span v-else-if="member.state === 'invited'" class="badge warning">invitation expired</span>
      <span v-if="member.state === 'disabled'" class="badge danger">disabled</span>
      <RoleBadges :member />
    </template>
    <p class="small muted wrap">
      {{ member.email }}
      <template v-if="member.hasSingleSignOn"> · single sign-on</template>
      <template v-if="hasLink"> · link expires <TimeAgo :time="member.linkExpiresAt!" /></template>
      <template v-if="member.signedInAt"> · signed in <TimeAgo :time="member.signedInAt" /></template>
    </p>
    <template #actions>
      <button class="button" :aria-expanded="isEditing" @click="isEditing = !isEditing">Edit</button>
      <button v-if="member.state === 'disabled'" class="button" @click="run(() => change({ isDisabled: false }))">
        Enable
      </button>
      <button v-else class="button" @click="run(makeLink)">
        {{ member.hasPassword ? 'Reset password' : 'New link' }}
      </button>
    </template>
  </ListRow>
  <li v-if="isEditing" class="editing"><MemberForm :member :save="change" @cancel="isEditing = false" /></li>
</template>

<style scoped>
.editing > .card {
  border: 0;
  border-radius: 0;
  background: var(--sunken);
}
</style>
