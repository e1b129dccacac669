<script setup lang="ts">
import type { ReleaseList } from '@vue-witness/protocol'
import { apiUrl } from '../api/client.ts'
import { onFeed } from '../api/feed.ts'
import { usePages } from '../api/pages.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import EmptyState from '../ui/EmptyState.vue'
import Loaded from '../ui/Loaded.vue'
import PageHeader from '../ui/PageHeader.vue'
import ReleaseRow from './ReleaseRow.vue'

const { project, environment, query } = useScope()
const { first, items, next, showMore, restart } = usePages(
  (cursor) => apiUrl(['projects', project.value.name, 'releases'], { environment: environment.value, cursor }),
  (page: ReleaseList) => page.releases,
)
onFeed('maps', first.refresh)
onFeed('issues', first.refresh)
</script>

<template>
  <PageHeader title="Releases"><ScopePickers /></PageHeader>
  <div class="card">
    <Loaded :resource="first" what="the releases">
      <ul v-if="items.length > 0" class="divided" aria-label="Releases">
        <ReleaseRow
          v-for="release in items"
          :key="release.id"
          :release
          :starts-open="release === (items.find(({ name }) => name) ?? items[0])"
          @deleted="restart"
        />
      </ul>
      <EmptyState v-else icon="box" title="No releases yet">
        A release appears when a build uploads its source maps, or when a report names it.
        <template #actions
          ><RouterLink class="button" :to="{ path: '/setup', query }">Set up the build</RouterLink></template
        >
      </EmptyState>
    </Loaded>
  </div>
  <button v-if="next" class="button centered" @click="showMore">Show more</button>
</template>
