<script setup lang="ts">
import { computed, ref } from 'vue'

const FIRST_LINES = 3

const { text, length = 200 } = defineProps<{ text: string; length?: number }>()
const showsAll = ref(false)
const start = computed(() => [...text].slice(0, length).join('').split('\n', FIRST_LINES).join('\n'))
const shown = computed(() => (showsAll.value || start.value === text ? text : `${start.value}…`))
</script>

<template>
  <slot :shown>{{ shown }}</slot>
  <button v-if="start !== text" class="muted" :aria-expanded="showsAll" @click="showsAll = !showsAll">
    {{ showsAll ? 'Less' : 'More' }}
  </button>
</template>

<style scoped>
button {
  margin-left: 1ch;
  padding: 0;
  border: 0;
  background: none;
  font-family: var(--font);
  text-decoration: underline;
}
</style>
