<script setup lang="ts">
import type { AccessScope } from '@vue-witness/protocol'
import { useScope } from '../shell/scope.ts'

defineProps<{ scope: AccessScope }>()
const { project } = useScope()
</script>

<template>
  <RouterLink :to="{ path: '/settings/tokens', query: { ...$route.query, project: project.name, scope } }"
    >Make a token</RouterLink
  >
</template>
