<script setup lang="ts">
import type { Invitation, Member } from '@vue-witness/protocol'
import { ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useResource } from '../api/resource.ts'
import { useKept } from '../shell/kept.ts'
import { useScope } from '../shell/scope.ts'
import EmptyState from '../ui/EmptyState.vue'
import { formatTime } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import MemberForm from './MemberForm.vue'
import MemberRow from './MemberRow.vue'
import ShownOnce from './ShownOnce.vue'

type Invited = { member: Member; invitation: Invitation }

const list = useResource<{ members: Member[] }>(() => apiUrl(['members']))
const { projects } = useScope()
const isInviting = useKept('is inviting', false)
const invited = ref<Invited>()

/** With no `publicUrl` the receiver knows only its inner address, and this page knows the one that reaches it. */
function reachable({ url }: Invitation): string {
  return projects.data?.publicUrl ? url : new URL(new URL(url).hash, location.href).href
}

async function invite(fields: object): Promise<void> {
  invited.value = await send<Invited>('POST', apiUrl(['members']), fields)
  isInviting.value = false
}
</script>

<template>
  <PageHeader title="Members">
    <button
      class="button"
      :class="{ primary: !isInviting }"
      :aria-expanded="isInviting"
      @click="isInviting = !isInviting"
    >
      Invite a member
    </button>
  </PageHeader>
  <MemberForm v-if="isInviting" :save="invite" @cancel="isInviting = false" />
  <ShownOnce
    v-if="invited"
    :key="invited.invitation.url"
    label="One-time link"
    :secret="reachable(invited.invitation)"
    @done="invited = undefined"
  >
    Send this link to <b>{{ invited.member.email }}</b> yourself. It works once, until
    {{ formatTime(invited.invitation.expiresAt) }}.
  </ShownOnce>
  <div class="card">
    <Loaded v-slot="{ data: { members } }" :resource="list" what="the members">
      <ul v-if="members.length > 0" class="divided" aria-label="Members">
        <MemberRow
          v-for="member in members"
          :key="member.id"
          :member
          @invited="invited = { member, invitation: $event }"
        />
      </ul>
      <EmptyState v-else icon="mail" title="No members yet">
        The admin token is enough for one person. For a team, invite yourself as an admin, and then the others.
      </EmptyState>
    </Loaded>
  </div>
</template>
