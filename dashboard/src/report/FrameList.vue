<script setup lang="ts">
import type { Frame } from '@vue-witness/protocol'
import { computed } from 'vue'
import CodeBlock from '../ui/CodeBlock.vue'
import Fold from '../ui/Fold.vue'
import { plural } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import FrameName from './FrameName.vue'
import { foldFrames, packagesOf, type LinkTo } from './frames.ts'

const FRAMES_SHOWING_SOURCE = 2

const { frames } = defineProps<{ frames: Frame[]; linkTo: LinkTo }>()
const runs = computed(() => foldFrames(frames))
const unfolded = computed(() => frames.filter(({ inApp, code }) => inApp && code).slice(0, FRAMES_SHOWING_SOURCE))

/** Frames of one script share their reason, which is given once for each stretch of them. */
function reasonFor(frame: Frame, among: Frame[]): string | null {
  return among[among.indexOf(frame) - 1]?.unmapped === frame.unmapped ? null : frame.unmapped
}
const appFrames = computed(() => frames.filter(({ inApp }) => inApp))
</script>

<template>
  <ol>
    <li v-for="(run, index) in runs" :key="index">
      <Fold v-if="'library' in run" class="muted" :starts-open="runs.length === 1">
        <template #summary>
          {{
            [plural(run.library.length, 'library frame'), packagesOf(run.library).join(', ')]
              .filter(Boolean)
              .join(' · ')
          }}
        </template>
        <ol class="library">
          <li v-for="(frame, at) in run.library" :key="at" class="plain wrap">
            <FrameName :frame />
            <p v-if="reasonFor(frame, run.library)" class="note warning">Unmapped: {{ frame.unmapped }}</p>
          </li>
        </ol>
      </Fold>
      <Fold v-else-if="run.app.code" :starts-open="unfolded.includes(run.app)">
        <template #summary><FrameName :frame="run.app" /></template>
        <template v-if="linkTo(run.app)" #beside>
          <a class="button quiet" :href="linkTo(run.app)" target="_blank" rel="noreferrer">
            <span class="wide-only">Repository</span> <Icon name="external" />
          </a>
        </template>
        <CodeBlock v-bind="run.app.code" :file="run.app.file ?? ''" :marked="run.app.line" />
      </Fold>
      <div v-else class="plain wrap">
        <a v-if="linkTo(run.app)" :href="linkTo(run.app)" target="_blank" rel="noreferrer"
          ><FrameName :frame="run.app"
        /></a>
        <FrameName v-else :frame="run.app" />
        <p v-if="reasonFor(run.app, appFrames)" class="note warning">Unmapped: {{ run.app.unmapped }}</p>
      </div>
    </li>
  </ol>
</template>

<style scoped>
ol:not(.library) > li {
  border-top: 1px solid var(--line);
}

.plain {
  padding: 9px var(--gap) 9px calc(var(--gap) + 17px);
  font-size: 0.8125rem;
}

.library {
  padding-bottom: 8px;
}

.library .plain {
  padding-block: 3px;
}

.note {
  margin-top: 6px;
  padding: 6px 10px;
  color: var(--text);
}
</style>
