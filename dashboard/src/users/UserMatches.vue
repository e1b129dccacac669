<script setup lang="ts">
import type { KnownUser } from '@vue-witness/protocol'
import { useRouter } from 'vue-router'
import { apiUrl, request } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'
import UserLinks from './UserLinks.vue'
import { userPage } from './words.ts'

type Found = { users: KnownUser[] }

const { text } = defineProps<{ text: string }>()
const router = useRouter()
const { project } = useScope()
const searchUrl = (search: string): string => apiUrl(['projects', project.value.name, 'users'], { search })
const found = useResource<Found>(() => (text.trim() ? searchUrl(text) : undefined))

/** Goes to the user whom a text means, if there is exactly one. It may have been typed too lately to be `text`. */
async function open(typed: string): Promise<void> {
  const { users } = await request<Found>('GET', searchUrl(typed)).catch(() => ({ users: [] }))
  if (users.length === 1) await router.push(userPage(project.value.name, users[0]!.key))
}

defineExpose({ open })
</script>

<template>
  <UserLinks
    v-if="found.data?.users.length"
    :title="found.data.users.length === 1 ? 'User' : 'Which user do you mean?'"
    :users="found.data.users"
  />
</template>
