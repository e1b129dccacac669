<script setup lang="ts" generic="Data">
import type { Resource } from '../api/resource.ts'
import EmptyState from './EmptyState.vue'

/** `what` ends the sentences "Loading …" and "Could not load …". */
const { rows = 4 } = defineProps<{ resource: Resource<Data>; what: string; rows?: number }>()
defineSlots<{ default?(props: { data: Data }): unknown }>()
</script>

<template>
  <EmptyState v-if="resource.failure" class="danger" role="alert" icon="alert" :title="`Could not load ${what}`">
    {{ resource.failure.message }}
    <template #actions><button class="button" @click="resource.reload()">Try again</button></template>
  </EmptyState>
  <slot v-else-if="resource.data !== undefined" :data="resource.data" />
  <div v-else class="skeleton" role="status">
    <span class="unseen">Loading {{ what }}</span>
    <i v-for="row in rows" :key="row" />
  </div>
</template>

<style scoped>
.skeleton {
  display: grid;
  gap: 22px;
  padding: 22px var(--gap);
  animation: appear 0.2s 0.15s backwards;
}

i {
  width: 72%;
  height: 14px;
  border-radius: 4px;
  background: var(--line);
  animation: pulse 0.9s infinite alternate;
}

i:nth-child(odd) {
  width: 46%;
}

@keyframes appear {
  from {
    opacity: 0;
  }
}

@keyframes pulse {
  to {
    opacity: 0.45;
  }
}
</style>
