<script setup lang="ts">
import type { AlertDetails } from '@vue-witness/protocol'
import { ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import EmptyState from '../ui/EmptyState.vue'
import { plural } from '../ui/format.ts'
import Loaded from '../ui/Loaded.vue'
import Segmented from '../ui/Segmented.vue'
import TimeAgo from '../ui/TimeAgo.vue'

const FORMS = { html: 'HTML', text: 'Plain text' }

const { id } = defineProps<{ id: string }>()
const alert = useResource<AlertDetails>(() => apiUrl(['alerts', id]))
const form = ref('html')
</script>

<template>
  <section class="card" aria-label="The chosen alert">
    <Loaded v-slot="{ data }" :resource="alert" what="the alert" :rows="6">
      <div class="card-body about">
        <h2 class="wrap">{{ data.subject }}</h2>
        <p v-for="{ channel, state, attempts, time, error } in data.deliveries" :key="channel" class="small muted wrap">
          <template v-if="state === 'sent'">Sent through {{ channel }} <TimeAgo :time /></template>
          <template v-else>
            <span class="badge danger">{{ state }}</span> {{ channel }}, after {{ plural(attempts, 'attempt') }}:
            {{ error }}
          </template>
        </p>
        <p v-if="data.nextAttemptAt" class="small muted">Next attempt: <TimeAgo :time="data.nextAttemptAt" /></p>
        <div class="row">
          <Segmented v-if="data.text !== null" v-model="form" label="Form of the mail" :options="FORMS" />
          <RouterLink v-if="data.issueId" class="button push" :to="`/issues/${data.issueId}`"
            >Open the issue</RouterLink
          >
        </div>
      </div>
      <EmptyState v-if="data.text === null" icon="mail" title="There is no mail to show"
        >Its issue has expired.</EmptyState
      >
      <iframe
        v-else-if="form === 'html'"
        :key="data.id"
        title="Preview of the mail"
        sandbox="allow-popups allow-popups-to-escape-sandbox"
        :src="apiUrl(['alerts', data.id, 'preview'])"
      />
      <pre v-else class="card-body wrap">{{ data.text }}</pre>
    </Loaded>
  </section>
</template>

<style scoped>
.about {
  display: grid;
  gap: 6px;
  border-bottom: 1px solid var(--line);
}

.row {
  margin-top: 4px;
}

iframe {
  display: block;
  width: 100%;
  height: max(520px, 100dvh - 200px);
  border: 0;
}

pre {
  white-space: pre-wrap;
}
</style>
