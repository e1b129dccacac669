<script setup lang="ts">
import { formatBytes, type ReleaseDetail } from '@vue-witness/protocol'
import Fold from '../ui/Fold.vue'
import { plural } from '../ui/format.ts'
import TimeAgo from '../ui/TimeAgo.vue'

defineProps<{ release: ReleaseDetail }>()
</script>

<template>
  <section v-if="release.missingMaps.length > 0" class="card">
    <header><h2>Scripts with no map</h2></header>
    <ul class="divided" tabindex="0" aria-label="Scripts with no map">
      <li v-for="{ script, count } in release.missingMaps" :key="script" class="entry">
        <code class="wrap">{{ script }}</code>
        <span class="muted number push">{{ plural(count, 'report') }}</span>
      </li>
    </ul>
    <p class="note warning">Upload this build's maps, and the reports that have already come are mapped too.</p>
  </section>
  <Fold v-if="release.uploadedAt" class="card">
    <template #summary>
      {{ plural(release.fileCount, 'map') }}
      <span class="muted">· {{ formatBytes(release.bytes) }} · uploaded <TimeAgo :time="release.uploadedAt" /></span>
    </template>
    <ul class="divided" tabindex="0" aria-label="Maps">
      <li v-for="({ path, mapBytes }, index) in release.files" :key="index" class="entry">
        <code class="wrap">{{ path }}</code>
        <span class="muted number push">{{ formatBytes(mapBytes) }}</span>
      </li>
    </ul>
  </Fold>
  <p v-else-if="release.missingMaps.length === 0" class="small muted">It has no maps.</p>
</template>

<style scoped>
ul {
  max-height: 300px;
  overflow-y: auto;
  outline-offset: -2px;
}

.note {
  border-radius: 0;
}
</style>
