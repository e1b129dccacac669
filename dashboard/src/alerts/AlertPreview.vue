<script setup lang="ts">
import type { AlertDetails } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import EmptyState from '../ui/EmptyState.vue'
import Loaded from '../ui/Loaded.vue'
import Segmented from '../ui/Segmented.vue'
import AlertOutcome from './AlertOutcome.vue'

const { id } = defineProps<{ id: string }>()
const alert = useResource<AlertDetails>(() => apiUrl(['alerts', id]))
const chats = computed(() => new Map(alert.data?.chats.map((chat) => [`chat ${chat.channel}`, chat])))
const forms = computed(() => ({
  html: 'HTML',
  text: 'Plain text',
  ...Object.fromEntries([...chats.value].map(([key, { channel }]) => [key, `Chat: ${channel}`])),
}))
const chosen = ref('html')
// The next alert may not have gone to the chosen chat.
const form = computed({
  get: () => (chosen.value in forms.value ? chosen.value : 'html'),
  set: (key) => (chosen.value = key),
})
</script>

<template>
  <section class="card" aria-label="The chosen alert">
    <Loaded v-slot="{ data }" :resource="alert" what="the alert" :rows="6">
      <div class="card-body about">
        <h2 class="wrap">{{ data.subject }}</h2>
        <AlertOutcome :key="data.id" :alert="data" />
        <div class="row">
          <Segmented v-if="data.text !== null" v-model="form" label="Form of the alert" :options="forms" />
          <RouterLink v-if="data.issueId" class="button push" :to="`/issues/${data.issueId}`"
            >Open the issue</RouterLink
          >
        </div>
      </div>
      <EmptyState v-if="data.text === null" icon="mail" title="There is no mail to show"
        >What it was about is no longer kept.</EmptyState
      >
      <iframe
        v-else-if="form === 'html'"
        :key="data.id"
        title="Preview of the mail"
        sandbox="allow-popups allow-popups-to-escape-sandbox"
        :src="apiUrl(['alerts', data.id, 'preview'])"
      />
      <pre v-else class="card-body wrap">{{ chats.get(form)?.text ?? data.text }}</pre>
    </Loaded>
  </section>
</template>

<style scoped>
.about {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 8px;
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
