<script setup lang="ts">
import { useTitle } from '../shell/title.ts'

const { title } = defineProps<{ title: string }>()
useTitle(() => title)
</script>

<template>
  <div class="row page-header">
    <h1>{{ title }}</h1>
    <div class="row push"><slot /></div>
  </div>
</template>

<style scoped>
.page-header {
  min-height: var(--control-height);
}
</style>
