<script setup lang="ts">
import type { ChannelHealth, ChannelTest } from '@vue-witness/protocol'
import { ref } from 'vue'
import { apiUrl, type ApiFailure } from '../api/client.ts'
import { send } from '../api/queries.ts'
import TimeAgo from '../ui/TimeAgo.vue'

const TONES: Record<ChannelHealth['state'], string> = { up: 'good', down: 'danger', unused: '' }

const { channel } = defineProps<{ channel: ChannelHealth; showsTier: boolean }>()
const isSending = ref(false)
const test = ref<ChannelTest>()

async function sendTest(): Promise<void> {
  isSending.value = true
  test.value = undefined
  test.value = await send<ChannelTest>('POST', apiUrl(['channels', channel.name, 'test'])).catch(
    ({ message }: ApiFailure) => ({ isSent: false, error: message }),
  )
  isSending.value = false
}
</script>

<template>
  <li class="card card-body">
    <div class="row">
      <h2 class="wrap">{{ channel.name }}</h2>
      <span class="badge" :class="TONES[channel.state]">{{ channel.state }}</span>
      <span v-if="showsTier" class="badge">tier {{ channel.tier }}</span>
      <span v-if="channel.downSince" class="small muted push">Went down <TimeAgo :time="channel.downSince" /></span>
      <span v-else-if="channel.lastSentAt" class="small muted push"
        >Last sent <TimeAgo :time="channel.lastSentAt"
      /></span>
    </div>
    <div class="row">
      <code class="muted wrap target">{{ channel.target }}</code>
      <button
        class="button"
        :disabled="isSending"
        :aria-label="`Send a test through ${channel.name}`"
        @click="sendTest"
      >
        Send a test
      </button>
    </div>
    <p v-if="test?.isSent" role="status" class="small muted">The test was sent.</p>
    <p v-if="test?.error" role="alert" class="note danger wrap">The test failed: {{ test.error }}</p>
    <p v-else-if="channel.error" class="note danger wrap">{{ channel.error }}</p>
  </li>
</template>

<style scoped>
li {
  display: grid;
  gap: 6px;
  align-content: start;
  padding-block: 12px;
}

.target {
  flex: 1;
  min-width: 0;
}
</style>
