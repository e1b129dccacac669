<script setup lang="ts">
import type { AlertRecord } from '@vue-witness/protocol'
import { computed, useTemplateRef } from 'vue'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useRights } from '../shell/rights.ts'
import { hasPassed } from '../ui/clock.ts'
import { plural } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import OutcomeBadge from './OutcomeBadge.vue'
import { outcomeOfDelivery } from './words.ts'

const { alert } = defineProps<{ alert: AlertRecord }>()
const { can, isAdmin } = useRights()
const mayRetry = computed(() => alert.canRetry && (alert.project ? can('triage', alert.project) : isAdmin.value))
const outcomes = useTemplateRef('outcomes')
const retrying = useAction()

async function retry(): Promise<void> {
  // The button goes once it has worked, and would take the focus with it.
  if (await retrying.run(() => send('POST', apiUrl(['alerts', alert.id, 'retry'])))) outcomes.value?.focus()
}
</script>

<template>
  <div ref="outcomes" class="outcomes small" role="group" aria-label="How it went" aria-live="polite" tabindex="-1">
    <div v-for="delivery in alert.deliveries" :key="delivery.channel" class="wrap">
      <p class="row">
        <OutcomeBadge :channel="delivery.channel" :outcome="outcomeOfDelivery(delivery, alert.state)" />
        <span v-if="delivery.attempts > 0" class="muted" aria-live="off">
          <template v-if="delivery.attempts > 1">{{ plural(delivery.attempts, 'attempt') }}, the last </template>
          <TimeAgo :time="delivery.time" />
        </span>
      </p>
      <p v-if="delivery.reason">{{ delivery.reason }}</p>
      <p v-if="delivery.error" class="muted">{{ delivery.error }}</p>
    </div>
    <p v-if="alert.reason">
      <template v-if="alert.state === 'cancelled'">Cancelled. </template>{{ alert.reason }}
      <span
        v-if="alert.nextAttemptAt && alert.deliveries.length > 0 && !hasPassed(alert.nextAttemptAt)"
        aria-live="off"
      >
        Next attempt: <TimeAgo :time="alert.nextAttemptAt" />
      </span>
    </p>
  </div>
  <p v-if="mayRetry" class="row">
    <button class="button" @click="retry">Send again</button>
    <span class="small muted">It goes only to those who lack it.</span>
  </p>
  <p v-if="mayRetry && retrying.problem" role="alert" class="note danger">{{ retrying.problem }}</p>
</template>

<style scoped>
.outcomes {
  display: grid;
  gap: 8px;
}

.outcomes .row + p {
  margin-top: 3px;
}
</style>
