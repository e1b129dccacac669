<script setup lang="ts">
import type { Action } from '../api/action.ts'
import { apiUrl, request } from '../api/client.ts'

/** `code` is an invitation's, and `next` the page to come back to. */
const { code, next } = defineProps<{ action: Action; code?: string; next?: string; offersChoice: boolean }>()

async function leaveForProvider(chooseAccount: boolean): Promise<void> {
  const { url } = await request<{ url: string }>('POST', apiUrl(['sign-on']), { code, next, chooseAccount })
  location.assign(url)
}
</script>

<template>
  <button class="button primary" @click="action.run(() => leaveForProvider(false))">
    <span class="clip"><slot /></span>
  </button>
  <button v-if="offersChoice" class="button" @click="action.run(() => leaveForProvider(true))">
    Use another account
  </button>
</template>
