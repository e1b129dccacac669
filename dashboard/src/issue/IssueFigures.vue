<script setup lang="ts">
import type { IssueDetails } from '@vue-witness/protocol'
import { computed } from 'vue'
import { formatNumber, formatRelease, plural } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'

const { issue } = defineProps<{ issue: IssueDetails }>()
const sightings = computed(() => [
  { name: 'First seen', time: issue.firstSeen, release: issue.firstRelease },
  { name: 'Last seen', time: issue.lastSeen, release: issue.lastRelease },
])
</script>

<template>
  <dl class="card card-body">
    <div v-for="(figure, name) in { Reports: issue.count, Users: issue.users }" :key="name">
      <dt class="small muted">{{ name }}</dt>
      <dd class="figure number">{{ formatNumber(figure) }}</dd>
      <dd v-if="name === 'Users' && issue.anonymousVisits" class="small muted" title="Loads of a page with no user">
        and {{ plural(issue.anonymousVisits, 'anonymous visit') }}
      </dd>
    </div>
    <div v-for="{ name, time, release } in sightings" :key="name">
      <dt class="small muted">{{ name }}</dt>
      <dd><TimeAgo :time /></dd>
      <dd v-if="release" class="small muted clip" :title="release">in {{ formatRelease(release) }}</dd>
    </div>
  </dl>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 12px;
}

.figure {
  font-size: 1.375rem;
  font-weight: 600;
  letter-spacing: -0.02em;
}
</style>
