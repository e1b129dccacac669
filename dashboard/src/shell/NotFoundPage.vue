<script setup lang="ts">
import EmptyState from '../ui/EmptyState.vue'
import PageHeader from '../ui/PageHeader.vue'
</script>

<template>
  <PageHeader title="Not found" />
  <EmptyState class="card" icon="search" title="There is no such page">
    The link may have been cut short.
    <template #actions><RouterLink class="button" to="/issues">Go to the issues</RouterLink></template>
  </EmptyState>
</template>
