<script setup lang="ts">
import type { Arrivals } from '@vue-witness/protocol'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'
import { formatRelease } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import Loaded from '../ui/Loaded.vue'

const KINDS = ['upload', 'visit', 'report'] as const

const { project, query } = useScope()
const arrivals = useResource<Arrivals>(() => apiUrl(['projects', project.value.name, 'arrivals']))
</script>

<template>
  <section class="card card-body stack">
    <h2>From your app</h2>
    <Loaded v-slot="{ data }" :resource="arrivals" what="what has arrived" :rows="2">
      <ul aria-label="From your app" aria-live="polite">
        <li v-for="kind in KINDS" :key="kind" :class="data[kind] ? 'arrived' : 'muted'">
          <Icon :name="data[kind] ? 'check' : 'dot'" />
          <span>{{ data[kind] ? `The first ${kind} has arrived` : `Waiting for the first ${kind}` }}</span>
          <p v-if="kind === 'upload' && data.upload?.release" class="small muted wrap">
            Release {{ formatRelease(data.upload.release) }}
          </p>
          <p v-if="kind === 'visit' && data.visit" class="small muted wrap">In {{ data.visit.environment }}</p>
          <p v-if="kind === 'report' && data.report" class="small wrap">
            <RouterLink :to="{ path: `/issues/${data.report.issueId}`, query }">{{ data.report.title }}</RouterLink>
          </p>
        </li>
      </ul>
    </Loaded>
  </section>
</template>

<style scoped>
ul {
  display: grid;
  gap: 8px;
}

li {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: 0 8px;
  align-items: center;
}

p {
  grid-column: 2;
}

.arrived .icon {
  color: var(--accent);
}
</style>
