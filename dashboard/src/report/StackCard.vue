<script setup lang="ts">
import type { Frame, StoredCause } from '@vue-witness/protocol'
import { ref } from 'vue'
import { headline } from './facts.ts'
import FrameList from './FrameList.vue'

defineProps<{ title: string; thrown: StoredCause; linkTo(frame: Frame): string | undefined }>()
const isRaw = ref(false)
</script>

<template>
  <section class="card">
    <header>
      <h2>{{ title }}</h2>
      <button v-if="thrown.stack && thrown.frames[0]" class="button quiet push" @click="isRaw = !isRaw">
        {{ isRaw ? 'Show frames' : 'Show raw stack' }}
      </button>
    </header>
    <pre v-if="thrown.stack && (isRaw || !thrown.frames[0])" class="raw card-body scroll-x" tabindex="0">{{
      thrown.stack
    }}</pre>
    <template v-else>
      <pre class="message wrap">{{ headline(thrown) }}</pre>
      <FrameList v-if="thrown.frames[0]" :frames="thrown.frames" :link-to />
      <p v-else class="message small muted">It came with no stack.</p>
    </template>
  </section>
</template>

<style scoped>
.message {
  margin: 12px var(--gap);
  white-space: pre-wrap;
}

pre.message {
  color: var(--danger);
}

.raw {
  background: var(--sunken);
  line-height: 1.7;
}
</style>
