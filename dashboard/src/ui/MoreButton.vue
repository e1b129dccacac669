<script setup lang="ts">
import { plural } from './format.ts'

/** It stays once it is pressed, so that the keyboard's focus is not lost. */
defineProps<{ hidden: number; noun: string }>()
const showsAll = defineModel<boolean>({ required: true })
</script>

<template>
  <button v-if="hidden > 0" class="button quiet" :aria-expanded="showsAll" @click="showsAll = !showsAll">
    {{ showsAll ? 'Show fewer' : `Show ${plural(hidden, noun)}` }}
  </button>
</template>

<style scoped>
button {
  font-family: var(--font);
}
</style>
