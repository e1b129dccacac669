<script setup lang="ts">
import { describeHealth, type Release } from '@vue-witness/protocol'
import { computed } from 'vue'
import { useScope } from '../shell/scope.ts'
import { plural } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import IssueCounts from './IssueCounts.vue'
import { nameOf, verdictOf } from './words.ts'

const { live, releases } = defineProps<{ live: Release | undefined; releases: Release[]; environment: string }>()
const { query } = useScope()
const tone = computed(() => live && verdictOf(live)?.tone)
const rolledBack = computed(() =>
  releases.find(({ state, liveAt }) => state === 'rolled-back' && live && liveAt! > live.liveAt!),
)
</script>

<template>
  <section class="card card-body" :class="tone" aria-label="The live release">
    <div class="title">
      <span class="emblem"><Icon :name="tone ? (tone === 'danger' ? 'alert' : 'check') : 'box'" /></span>
      <h2 class="wrap">
        <template v-if="live?.name">{{ nameOf(live) }} is live in {{ live.environment }}</template>
        <template v-else-if="live">Nothing from {{ live.environment }} names a release</template>
        <template v-else>No release is live in {{ environment }}</template>
      </h2>
    </div>
    <p v-if="!live" class="muted">An upload is only a build. It is live once a visit or a report comes from it.</p>
    <template v-else>
      <p v-if="live.health.visits > 0 || live.previous?.visits" class="answer wrap">{{ describeHealth(live) }}</p>
      <p v-else-if="live.name" class="muted">
        No visits are counted, so there is no verdict. A browser's client counts them, unless it is an older one or
        <code>captures.visit</code> is off. A server has none.
      </p>
      <p v-if="!live.name" class="muted">
        To compare one deploy with the next,
        <RouterLink :to="{ path: '/setup', query }">use a build plugin</RouterLink>, or give the client a
        <code>release</code>.
      </p>
      <p v-if="rolledBack" class="muted wrap">{{ nameOf(rolledBack) }} was rolled back.</p>
      <p v-if="live.missingMaps.length > 0" class="note warning">
        Reports found no map for {{ plural(live.missingMaps.length, 'script') }}.
      </p>
      <p class="row small issues"><span class="muted">Issues</span> <IssueCounts :release="live" /></p>
    </template>
  </section>
</template>

<style scoped>
section {
  display: flex;
  flex-direction: column;
  gap: 12px;
  box-shadow: inset 0 3px var(--tone, transparent);
}

.title {
  display: flex;
  gap: 10px;
  align-items: center;
}

.emblem {
  display: grid;
  padding: 9px;
  border-radius: 50%;
  background: var(--tone-soft, var(--hover));
  color: var(--tone, var(--muted));
}

h2 {
  font-size: 1rem;
}

.answer {
  font-size: 1.125rem;
  letter-spacing: -0.01em;
}

.issues {
  /* The card's tone must not reach a badge that has none. */
  --tone: initial;
  --tone-soft: initial;

  gap: 4px 6px;
  margin-top: auto;
}
</style>
