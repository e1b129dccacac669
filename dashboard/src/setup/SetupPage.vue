<script setup lang="ts">
import ScopePickers from '../shell/ScopePickers.vue'
import PageHeader from '../ui/PageHeader.vue'
</script>

<template>
  <PageHeader title="Setup"><ScopePickers /></PageHeader>
</template>
