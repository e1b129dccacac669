<script setup lang="ts">
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import ScopePickers from '../shell/ScopePickers.vue'
import EmptyState from '../ui/EmptyState.vue'
import PageHeader from '../ui/PageHeader.vue'
import AgentCard from './AgentCard.vue'
import SetupGuide from './SetupGuide.vue'

const { project } = useScope()
const { isAdmin, can } = useRights()
</script>

<template>
  <PageHeader title="Set up">
    <ScopePickers project-only />
    <RouterLink v-if="isAdmin" class="button" to="/settings/new-project">New project</RouterLink>
  </PageHeader>
  <SetupGuide v-if="can('read')"
    ><template #default="{ endpoint }"><AgentCard :endpoint /></template
  ></SetupGuide>
  <EmptyState v-else class="card" icon="search" title="No such project">
    <span class="wrap">You have no project named "{{ project.name }}".</span>
    Choose one above, or {{ isAdmin ? 'make a new one' : 'ask an admin for a role in it' }}.
  </EmptyState>
</template>
