<script setup lang="ts">
import type { ChannelHealth } from '@vue-witness/protocol'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import TimeAgo from '../ui/TimeAgo.vue'

const TONES: Record<ChannelHealth['state'], string> = { up: 'good', down: 'danger', unused: '' }

const { channel } = defineProps<{ channel: ChannelHealth; showsTier: boolean }>()
const testing = useAction()

// A slow server can take longer than a request may, so the outcome comes with the channel, through the feed.
function sendTest(): void {
  if (channel.test?.state === 'waiting') return
  void testing.run(() => send('POST', apiUrl(['channels', channel.name, 'test'], { wait: 'false' })))
}
</script>

<template>
  <li class="card card-body">
    <div class="row">
      <h2 class="wrap">{{ channel.name }}</h2>
      <span v-if="channel.reachesSome" class="badge warning">partly down</span>
      <span v-else class="badge" :class="TONES[channel.state]">{{ channel.state }}</span>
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
        :aria-disabled="channel.test?.state === 'waiting'"
        :aria-label="`Send a test through ${channel.name}`"
        @click="sendTest"
      >
        Send a test
      </button>
    </div>
    <p v-if="testing.problem" role="alert" class="note danger wrap">{{ testing.problem }}</p>
    <p v-if="channel.test?.state === 'waiting'" role="status" class="small muted">
      The test is under way. {{ channel.test.reason }}
    </p>
    <p v-else-if="channel.test?.state === 'sent'" role="status" class="small muted">
      The test was sent <TimeAgo :time="channel.test.time" />.
    </p>
    <p v-else-if="channel.test" role="alert" class="note danger wrap">
      {{ channel.test.reached > 0 ? 'The test reached only some recipients' : 'The test failed' }}:
      {{ channel.test.error }} <TimeAgo class="muted" :time="channel.test.time" />
    </p>
    <p v-if="channel.error && !channel.test?.error" class="note danger wrap">{{ channel.error }}</p>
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
