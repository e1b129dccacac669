<script setup lang="ts">
import type { AlertRecord } from '@vue-witness/protocol'
import { useScope } from '../shell/scope.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import OutcomeBadge from './OutcomeBadge.vue'
import { outcomeOf, outcomeOfDelivery, TYPE_WORDS } from './words.ts'

defineProps<{ alert: AlertRecord; isShown: boolean }>()
const { query } = useScope()
</script>

<template>
  <li>
    <RouterLink :to="{ query: { ...$route.query, alert: alert.id } }" :aria-current="isShown">
      <span class="subject wrap">{{ alert.subject }}</span>
      <span class="row small muted">
        <OutcomeBadge :outcome="outcomeOf(alert)" />
        {{ TYPE_WORDS[alert.type] }}
        <span v-if="query.project && alert.project" class="badge">{{ alert.project }}</span>
        <TimeAgo class="push" :time="alert.createdAt" />
      </span>
      <span v-if="alert.type === 'test' || alert.deliveries.some(({ state }) => state !== 'sent')" class="row">
        <OutcomeBadge
          v-for="delivery in alert.deliveries"
          :key="delivery.channel"
          :channel="delivery.channel"
          :outcome="outcomeOfDelivery(delivery, alert.state)"
        />
      </span>
      <span v-if="alert.reason && (alert.state === 'cancelled' || alert.deliveries.length === 0)" class="small muted">{{
        alert.reason
      }}</span>
    </RouterLink>
  </li>
</template>

<style scoped>
a {
  display: grid;
  gap: 5px;
  padding: 10px var(--gap);
  outline-offset: -2px;
  color: inherit;
  font-size: 0.8125rem;
  text-decoration: none;
}

a:hover {
  background: var(--sunken);
}

.subject {
  display: -webkit-box;
  overflow: hidden;
  font-weight: 500;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}

@media (min-width: 901px) {
  [aria-current='true'] {
    background: var(--sunken);
    box-shadow: inset 3px 0 var(--accent);
  }
}
</style>
