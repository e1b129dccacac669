<script setup lang="ts">
import type { Frame } from '@vue-witness/protocol'
import { formatPosition } from './frames.ts'

defineProps<{ frame: Frame }>()
</script>

<template>
  <code>{{ formatPosition(frame) }}</code>
  <template v-if="frame.function">
    <span class="muted"> in </span><code>{{ frame.function }}</code>
  </template>
</template>
