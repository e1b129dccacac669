<script setup lang="ts">
import { computed } from 'vue'
import Picker from '../ui/Picker.vue'
import { useScope } from './scope.ts'

defineProps<{ projectOnly?: boolean }>()
const { projects, project, environment } = useScope()
const names = computed(() => projects.data?.projects.map(({ name }) => name) ?? [])
</script>

<template>
  <Picker
    v-if="names.length > 1 || names[0] !== project.name"
    label="Project"
    shows-label
    :options="names"
    :model-value="project.name"
    @update:model-value="$router.push({ query: { project: $event } })"
  />
  <Picker
    v-if="!projectOnly"
    v-model="environment"
    label="Environment"
    any="All environments"
    :options="project.environments"
  />
</template>
