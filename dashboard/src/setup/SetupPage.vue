<script setup lang="ts">
import ScopePickers from '../shell/ScopePickers.vue'
import PageHeader from '../ui/PageHeader.vue'
import SetupGuide from './SetupGuide.vue'
</script>

<template>
  <PageHeader title="Set up"><ScopePickers project-only /></PageHeader>
  <SetupGuide />
</template>
