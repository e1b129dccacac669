<script setup lang="ts">
import type { StoredCause } from '@vue-witness/protocol'
import { ref } from 'vue'
import Fold from '../ui/Fold.vue'
import MoreButton from '../ui/MoreButton.vue'
import { headline } from './facts.ts'
import { formatSite, leadFrame, type LinkTo } from './frames.ts'
import StackView from './StackView.vue'

const FIRST_CAUSES = 3

defineProps<{ causes: StoredCause[]; startsOpen: boolean; linkTo: LinkTo }>()
const showsAll = ref(false)
</script>

<template>
  <section class="card">
    <header>
      <h2>Caused by</h2>
      <MoreButton v-model="showsAll" class="push" :hidden="causes.length - FIRST_CAUSES" noun="more cause" />
    </header>
    <ol class="divided">
      <li v-for="(cause, index) in showsAll ? causes : causes.slice(0, FIRST_CAUSES)" :key="index">
        <Fold :starts-open="startsOpen && causes.length === 1">
          <template #summary>
            <code class="said">{{ headline(cause) }}</code>
            <code v-if="causes.length > 1 && cause.frames[0]" class="site clip muted">{{
              formatSite(leadFrame(cause.frames)!)
            }}</code>
          </template>
          <StackView :thrown="cause" :said="headline(cause)" :link-to />
        </Fold>
      </li>
    </ol>
  </section>
</template>

<style scoped>
.said {
  display: -webkit-box;
  overflow: hidden;
  color: var(--danger);
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}

.site {
  display: block;
}
</style>
