<script setup lang="ts">
import type { Outcome } from './words.ts'

defineProps<{ outcome: Outcome; channel?: string }>()
</script>

<template>
  <span class="badge" :class="outcome.tone">{{ channel ? `${channel}: ${outcome.words}` : outcome.words }}</span>
</template>
