<script setup lang="ts">
import type { Release, ReleaseList } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { remove } from '../api/queries.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'
import { showToast } from '../shell/toast.ts'
import { plural } from '../ui/format.ts'
import FormDialog from '../ui/FormDialog.vue'
import Loaded from '../ui/Loaded.vue'
import { nameOf } from './words.ts'

const { release } = defineProps<{ release: Release }>()
const { project } = useScope()
const path = ['projects', project.value.name, 'releases']

const namesakes = useResource<ReleaseList>(() => apiUrl(path, { name: release.name, limit: 100 }))
const elsewhere = computed(() =>
  namesakes.data?.releases
    .filter(({ id, name, environment }) => id !== release.id && name === release.name && environment)
    .map(({ environment }) => environment)
    .join(', '),
)
/** Maps that were uploaded for every environment stay for as long as another one has the release. */
const keptMaps = computed(() => (elsewhere.value ? release.sharedFileCount : 0))
const deletedMaps = computed(() => release.fileCount - keptMaps.value)

async function deleteRelease(): Promise<void> {
  await remove(apiUrl([...path, release.id]))
  showToast('The release is deleted.')
}
</script>

<template>
  <FormDialog
    :title="`Delete ${release.name ? nameOf(release) : 'this release'}?`"
    verb="Delete"
    is-final
    :submit="deleteRelease"
  >
    <Loaded :resource="namesakes" what="what would go" :rows="2">
      <p v-if="deletedMaps > 0">
        This takes it off the list, and deletes {{ plural(deletedMaps, 'map') }} for good. New reports from pages that
        still run it may be unmapped.
      </p>
      <p v-else>This takes it off the list, and deletes no maps.</p>
      <p v-if="keptMaps > 0" class="wrap">It keeps {{ plural(keptMaps, 'map') }} for {{ elsewhere }}.</p>
      <p v-if="elsewhere && !release.environment" class="note warning">Those maps also serve {{ elsewhere }}.</p>
      <p v-if="release.state === 'live' && release.name" class="note warning">This release is live.</p>
      <p class="small muted">Its issues, reports and counts of visits stay. A later visit or report lists it again.</p>
    </Loaded>
  </FormDialog>
</template>
