<script setup lang="ts">
import { computed } from 'vue'

const { title } = defineProps<{ title: string }>()
const name = computed(() => /^[A-Z]\w{1,40}:(?= )/.exec(title)?.[0] ?? '')
</script>

<template>
  <b v-if="name">{{ name }}</b>{{ title.slice(name.length) || (name ? '' : '(no message)') }}
</template>

<style scoped>
b {
  font-weight: 650;
}
</style>
