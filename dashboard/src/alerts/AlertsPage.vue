<script setup lang="ts">
import type { AlertList, AlertState, ChannelHealth } from '@vue-witness/protocol'
import { computed, nextTick, watch } from 'vue'
import { apiUrl } from '../api/client.ts'
import { usePages } from '../api/pages.ts'
import { useResource } from '../api/resource.ts'
import { useQuery } from '../shell/query.ts'
import { useRights } from '../shell/rights.ts'
import EmptyState from '../ui/EmptyState.vue'
import { plural } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import Segmented from '../ui/Segmented.vue'
import AlertPreview from './AlertPreview.vue'
import AlertRow from './AlertRow.vue'
import ChannelCard from './ChannelCard.vue'

const STATES = { '': 'All', waiting: 'Waiting', sent: 'Sent', failed: 'Failed' } satisfies Partial<
  Record<AlertState | '', string>
>

const { isAdmin } = useRights()
const state = useQuery('state')
const chosen = useQuery('alert')
// An alert that one channel took and another did not belongs among the failed ones too.
const filter = computed(() => (state.value === 'failed' ? { hasFailure: 'true' } : { state: state.value }))
const { first, items, next, showMore } = usePages(
  (cursor) => apiUrl(['alerts'], { ...filter.value, cursor }),
  (page: AlertList) => page.alerts,
)
const health = useResource<{ channels: ChannelHealth[] }>(() => (isAdmin.value ? apiUrl(['channels']) : undefined))
const shown = computed(() => chosen.value || items.value[0]?.id.toString())

// On a phone the mail takes the list's place, and the list comes back where it was.
let listTop = 0
watch(chosen, (now, before) => {
  if (innerWidth > 900) return
  if (!before) listTop = scrollY
  void nextTick(() => scrollTo({ top: now ? 0 : listTop }))
})
</script>

<template>
  <PageHeader title="Alerts"><Segmented v-model="state" label="State" :options="STATES" /></PageHeader>
  <div v-if="isAdmin" :class="{ 'list-part': chosen }">
    <Loaded v-slot="{ data: { channels } }" :resource="health" what="the channels" :rows="1">
      <ul class="channels" aria-label="Channels">
        <ChannelCard
          v-for="channel in channels"
          :key="channel.name"
          :channel
          :shows-tier="channels.some(({ tier }) => tier !== channel.tier)"
        />
      </ul>
    </Loaded>
  </div>
  <p v-if="first.data?.held" class="note warning">
    Over the hourly limit, and waiting for a summary: {{ plural(first.data.held, 'alert') }}.
  </p>
  <div :class="{ panes: shown }">
    <div class="card history" :class="{ 'list-part': chosen }">
      <Loaded :resource="first" what="the alerts">
        <ul v-if="items.length > 0" class="divided" aria-label="Alerts">
          <AlertRow v-for="alert in items" :key="alert.id" :alert :is-shown="`${alert.id}` === shown" />
          <li v-if="next" class="entry"><button class="button" @click="showMore">Show more</button></li>
        </ul>
        <EmptyState v-else icon="bell" :title="state ? `No ${state} alerts` : 'No alerts yet'">
          An alert goes out when an issue is new, comes back or spikes, and when a release is worse than the one before.
        </EmptyState>
      </Loaded>
    </div>
    <div v-if="shown" class="stack" :class="{ unchosen: !chosen }">
      <button class="button back" @click="chosen = ''"><Icon name="back" /> All alerts</button>
      <AlertPreview :id="shown" />
    </div>
  </div>
</template>

<style scoped>
.channels {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(320px, 100%), 1fr));
  gap: var(--gap);
}

.back {
  justify-self: start;
}

@media (min-width: 901px) {
  .panes {
    display: grid;
    grid-template-columns: 380px minmax(0, 1fr);
    gap: var(--gap);
    align-items: start;
  }

  /* The list scrolls with the page, whose place is kept, and the mail stays in view beside it. */
  .panes > .stack {
    position: sticky;
    top: var(--gap);
    max-height: calc(100dvh - 2 * var(--gap));
    overflow-y: auto;
  }

  .back {
    display: none;
  }
}

/* A phone has room for the list or for the chosen mail. */
@media (max-width: 900px) {
  .list-part,
  .unchosen {
    display: none;
  }
}
</style>
