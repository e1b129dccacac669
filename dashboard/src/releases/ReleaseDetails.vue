<script setup lang="ts">
import type { Release, ReleaseDetail } from '@vue-witness/protocol'
import { ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import Loaded from '../ui/Loaded.vue'
import DeleteDialog from './DeleteDialog.vue'
import ReleaseChanges from './ReleaseChanges.vue'
import ReleaseIssues from './ReleaseIssues.vue'
import ReleaseMaps from './ReleaseMaps.vue'
import { STATES } from './words.ts'

const { release } = defineProps<{ release: Release }>()
const emit = defineEmits<{ deleted: [] }>()

const { project } = useScope()
const { isAdmin } = useRights()
const detail = useResource<ReleaseDetail>(() => apiUrl(['projects', project.value.name, 'releases', release.id]))
const isDeleting = ref(false)

function finishDeleting(): void {
  isDeleting.value = false
  emit('deleted')
}
</script>

<template>
  <div class="details stack card-body">
    <p v-if="release.name && ['build', 'partial'].includes(release.state)" class="muted">
      {{ STATES[release.state].meaning }}.
    </p>
    <Loaded v-slot="{ data }" :resource="detail" what="the release" :rows="3">
      <ReleaseIssues v-if="data.issues.length > 0" :release="data" />
      <ReleaseChanges v-if="data.previous && data.fileCount > 0" :project="project.name" :release-id="data.id" />
      <ReleaseMaps :release="data" />
    </Loaded>
    <div v-if="isAdmin"><button class="button" @click="isDeleting = true">Delete release…</button></div>
    <DeleteDialog v-if="isDeleting" :release @done="finishDeleting" @close="isDeleting = false" />
  </div>
</template>

<style scoped>
.details {
  gap: 12px;
  border-top: 1px solid var(--line);
  background: var(--sunken);
}
</style>
