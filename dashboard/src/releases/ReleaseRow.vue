<script setup lang="ts">
import { formatFailedShare, type Release } from '@vue-witness/protocol'
import { computed, onMounted, useTemplateRef } from 'vue'
import Fold from '../ui/Fold.vue'
import { plural } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'
import IssueCounts from './IssueCounts.vue'
import ReleaseDetails from './ReleaseDetails.vue'
import { nameOf, STATES, verdictOf } from './words.ts'

const { release, isLinked } = defineProps<{ release: Release; startsOpen: boolean; isLinked: boolean }>()
defineEmits<{ deleted: [] }>()

const state = computed(() => STATES[release.state])
const verdict = computed(() => verdictOf(release))
const row = useTemplateRef('row')
onMounted(() => isLinked && row.value!.scrollIntoView({ block: 'nearest' }))
</script>

<template>
  <li ref="row">
    <Fold :starts-open class="release">
      <template #summary>
        <span class="release-columns">
          <span class="row">
            <b class="wrap" :title="release.name ?? undefined">{{ nameOf(release) }}</b>
            <span v-if="release.name" class="badge" :class="state.tone" :title="state.meaning">{{ state.words }}</span>
            <span v-if="release.missingMaps.length > 0" class="badge warning">
              {{ plural(release.missingMaps.length, 'missing map') }}
            </span>
          </span>
          <span class="verdict" :class="verdict?.tone">{{ verdict?.words }}</span>
          <span v-if="release.health.visits > 0" class="number">
            <b>{{ formatFailedShare(release.health) }}</b> of {{ plural(release.health.visits, 'visit') }}
            <span class="narrow-only">failed</span>
            <span v-if="release.previous?.visits" class="small muted before">
              against {{ formatFailedShare(release.previous) }} in {{ nameOf(release.previous) }}
            </span>
          </span>
          <span v-else class="muted">No visits</span>
          <span class="row issues"
            ><span class="narrow-only muted">{{ release.liveAt && 'Issues' }}</span> <IssueCounts :release
          /></span>
          <span class="muted">
            {{ release.liveAt ? '' : 'built' }} <TimeAgo :time="release.liveAt ?? release.createdAt" />
          </span>
        </span>
      </template>
      <ReleaseDetails :release @deleted="$emit('deleted')" />
    </Fold>
  </li>
</template>

<style>
.release-columns {
  display: grid;
  grid-template-columns: minmax(0, 3fr) 140px minmax(0, 2.5fr) minmax(0, 3fr) 110px;
  gap: 4px 14px;
  align-items: center;

  > :last-child {
    text-align: end;
  }
}
</style>

<style scoped>
.release > :deep(.summary button) {
  align-items: center;
  min-height: 56px;
}

b {
  font-weight: 600;
}

.row > b {
  font-size: 0.875rem;
}

.verdict {
  color: var(--tone, var(--muted));
  font-weight: 600;
}

.issues {
  gap: 4px 6px;
}

.before {
  display: block;
}

@media (min-width: 901px) {
  .narrow-only {
    position: absolute;
    clip-path: inset(50%);
  }

  .verdict:empty::before {
    content: '–' / '';
    font-weight: 400;
  }
}

@media (max-width: 900px) {
  .release > :deep(.summary button) {
    align-items: start;
  }

  .release-columns {
    grid-template-columns: minmax(0, 1fr) auto;
  }

  .release-columns > :not(:first-child) {
    grid-column: 1 / -1;
  }

  .release-columns > :last-child {
    grid-area: 1 / 2;
    align-self: start;
  }

  .verdict:empty {
    display: none;
  }
}
</style>
