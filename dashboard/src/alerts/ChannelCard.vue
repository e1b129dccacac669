<script setup lang="ts">
import type { ChannelHealth } from '@vue-witness/protocol'
import TimeAgo from '../ui/TimeAgo.vue'

const TONES: Record<ChannelHealth['state'], string> = { up: 'good', down: 'danger', unused: '' }

defineProps<{ channel: ChannelHealth; showsTier: boolean }>()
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
    <code class="muted wrap">{{ channel.target }}</code>
    <p v-if="channel.error" class="note danger">{{ channel.error }}</p>
  </li>
</template>

<style scoped>
li {
  display: grid;
  gap: 6px;
  align-content: start;
  padding-block: 12px;
}
</style>
