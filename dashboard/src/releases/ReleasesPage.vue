<script setup lang="ts">
import type { Release } from '@vue-witness/protocol'
import { computed } from 'vue'
import { useQuery } from '../shell/query.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import EmptyState from '../ui/EmptyState.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import Picker from '../ui/Picker.vue'
import AdoptionCard from './AdoptionCard.vue'
import { useReleases } from './list.ts'
import LiveRelease from './LiveRelease.vue'
import ReleaseRow from './ReleaseRow.vue'

const { project, environment: chosen, query } = useScope()
// A release is live in one environment and not in another, so this page always shows one.
const environment = computed(() => {
  const { environments } = project.value
  return chosen.value || (environments.includes('production') ? undefined : environments[0]) || 'production'
})
const linkedId = useQuery('release')
const { first, releases, live, linked, next, showMore } = useReleases(
  () => environment.value,
  () => linkedId.value,
)
const visited = computed(() => releases.value.filter(({ health }) => health.visits > 0))

function needsAttention({ state, issueCounts, missingMaps, health }: Release): boolean {
  return (
    state === 'live' && (health.verdict === 'worse' || issueCounts.new + issueCounts.returned + missingMaps.length > 0)
  )
}

function showDeleted({ id }: Release): void {
  if (`${id}` === linkedId.value) linkedId.value = ''
}
</script>

<template>
  <PageHeader title="Releases">
    <ScopePickers project-only />
    <Picker
      v-if="project.environments.length > 0"
      label="Environment"
      :options="project.environments"
      :model-value="environment"
      @update:model-value="$router.replace({ query: { ...$route.query, environment: $event, release: undefined } })"
    />
  </PageHeader>
  <p v-if="linked.failure" class="note warning" role="alert">
    {{
      linked.failure.status === 404 ? 'The release that this link names is no longer listed.' : linked.failure.message
    }}
  </p>
  <div v-if="releases.length > 0" class="top">
    <LiveRelease :live :releases :environment />
    <AdoptionCard v-if="visited.length > 0" :environment :visited />
  </div>
  <div class="card">
    <Loaded :resource="first" what="the releases">
      <template v-if="releases.length > 0">
        <div class="head release-columns muted" aria-hidden="true">
          <span v-for="name in ['Release', 'Verdict', 'Failed visits', 'Issues', 'First live']" :key="name">{{
            name
          }}</span>
        </div>
        <ul class="divided" aria-label="Releases">
          <ReleaseRow
            v-for="release in releases"
            :key="`${release.id} ${`${release.id}` === linkedId}`"
            :release
            :is-linked="`${release.id}` === linkedId"
            :starts-open="linkedId ? `${release.id}` === linkedId : needsAttention(release)"
            @deleted="showDeleted(release)"
          />
        </ul>
      </template>
      <EmptyState v-else icon="box" title="No releases yet">
        A release appears when a build uploads its source maps, or when a visit or a report names it.
        <template #actions
          ><RouterLink class="button" :to="{ path: '/setup', query }">Set up the build</RouterLink></template
        >
      </EmptyState>
    </Loaded>
  </div>
  <button v-if="next" class="button centered" @click="showMore">Show more</button>
</template>

<style scoped>
.top {
  display: flex;
  flex-wrap: wrap;
  gap: var(--gap);
}

.top > :first-child {
  flex: 2 1 320px;
}

.top > :nth-child(2) {
  flex: 5 1 440px;
}

.head {
  padding: 10px var(--gap) 10px calc(var(--gap) + 17px);
  border-bottom: 1px solid var(--line);
  font-size: 0.75rem;
}

@media (max-width: 900px) {
  .head {
    display: none;
  }
}
</style>
