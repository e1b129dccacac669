<script setup lang="ts">
import type { AlertRecord } from '@vue-witness/protocol'
import { computed, useTemplateRef } from 'vue'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useQuery } from '../shell/query.ts'
import { useRights } from '../shell/rights.ts'
import { now } from '../ui/clock.ts'
import { plural } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import OutcomeBadge from './OutcomeBadge.vue'
import { outcomeOfDelivery } from './words.ts'

const { alert } = defineProps<{ alert: AlertRecord }>()
const { can, isAdmin } = useRights()
const mayRetry = computed(() => alert.canRetry && (alert.project ? can('triage', alert.project) : isAdmin.value))
const outcomes = useTemplateRef('outcomes')
const retrying = useAction()
const chosen = useQuery('alert')

async function retry(): Promise<void> {
  // An alert that is shown only for being first would leave a list of failed ones, and the next would take its place.
  chosen.value = `${alert.id}`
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
      <span v-if="alert.nextAttemptAt && alert.deliveries.length > 0" aria-live="off">
        <template v-if="Date.parse(alert.nextAttemptAt) > now() + 60_000"
          >Next attempt: <TimeAgo :time="alert.nextAttemptAt"
        /></template>
        <template v-else>The receiver keeps trying.</template>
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
