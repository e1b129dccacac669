<script setup lang="ts">
import type { ReleaseChanges } from '@vue-witness/protocol'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import DiffView from '../ui/DiffView.vue'
import Fold from '../ui/Fold.vue'
import { formatNumber, formatRelease, plural } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'

const { project, releaseId } = defineProps<{ project: string; releaseId: number }>()
const changes = useResource<ReleaseChanges>(() => apiUrl(['projects', project, 'releases', releaseId, 'changes']))
</script>

<template>
  <section class="card">
    <header>
      <h2>Changed files</h2>
      <span v-if="changes.data?.previousRelease" class="small muted push clip">
        since {{ formatRelease(changes.data.previousRelease) }}
      </span>
    </header>
    <Loaded v-slot="{ data }" :resource="changes" what="the changed files" :rows="2">
      <ul v-if="data.files.length > 0" class="divided" aria-label="Changed files">
        <li v-for="part in data.files" :key="part.file">
          <Fold>
            <template #summary>
              <span class="row">
                <code class="wrap">{{ part.file }}</code>
                <span v-if="part.status !== 'changed'" class="badge">{{ part.status }}</span>
                <span class="muted number push">
                  +{{ formatNumber(part.addedLines) }} −{{ formatNumber(part.removedLines) }}
                </span>
              </span>
            </template>
            <DiffView :part />
          </Fold>
        </li>
      </ul>
      <p v-else-if="data.unknownFiles === 0" class="card-body muted">
        {{ data.reason ?? "None of the app's files has changed." }}
      </p>
      <p v-if="data.omittedFiles > 0" class="card-body small muted">
        And {{ plural(data.omittedFiles, 'more file') }}.
      </p>
      <p v-if="data.unknownFiles > 0" class="card-body small muted">
        The source maps do not tell whether {{ plural(data.unknownFiles, 'file') }} changed.
      </p>
    </Loaded>
  </section>
</template>
