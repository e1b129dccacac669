<script setup lang="ts">
import ScopePickers from '../shell/ScopePickers.vue'
import PageHeader from '../ui/PageHeader.vue'
</script>

<template>
  <PageHeader title="Performance"><ScopePickers /></PageHeader>
</template>
