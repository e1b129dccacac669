<script setup lang="ts">
import type { StoredCause } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import LongText from '../ui/LongText.vue'
import MoreButton from '../ui/MoreButton.vue'
import { headline } from './facts.ts'
import FrameList from './FrameList.vue'
import { leadFrame, type LinkTo } from './frames.ts'

/** Any longer, and the heading above may not have room for it. */
const SHORT_MESSAGE = 80

/** `said` is the heading above, which is not repeated. */
const { thrown, said } = defineProps<{ thrown: StoredCause; said: string; linkTo: LinkTo }>()
const isRaw = ref(false)
const showsAll = ref(false)
const lead = computed(() => leadFrame(thrown.frames))
const message = computed(() => headline(thrown))
</script>

<template>
  <pre v-if="message !== said || said.length > SHORT_MESSAGE" class="message wrap"><LongText :text="message" /></pre>
  <pre v-if="thrown.stack && (isRaw || !lead)" class="raw card-body scroll-x" tabindex="0">{{ thrown.stack }}</pre>
  <FrameList v-else-if="lead" :key="`${showsAll}`" :frames="showsAll ? thrown.frames : [lead]" :link-to />
  <p v-else class="message small muted">It came with no stack.</p>
  <div v-if="lead && (thrown.stack || thrown.frames[1])" class="row">
    <MoreButton v-if="!isRaw" v-model="showsAll" :hidden="thrown.frames.length - 1" noun="more frame" />
    <button v-if="thrown.stack" class="button quiet push" @click="isRaw = !isRaw">
      {{ isRaw ? 'Show frames' : 'Show raw stack' }}
    </button>
  </div>
</template>

<style scoped>
.message {
  margin: 10px var(--gap);
  white-space: pre-wrap;
}

pre.message {
  color: var(--danger);
}

.raw {
  max-height: 200px;
  background: var(--sunken);
  line-height: 1.7;
}

.row {
  padding-inline: 6px;
  border-top: 1px solid var(--line);
}

.button {
  outline-offset: -2px;
}
</style>
