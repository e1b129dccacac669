<script setup lang="ts">
import { testFileName, type IssueDetails } from '@vue-witness/protocol'
import { computed, useTemplateRef, watch } from 'vue'
import { apiUrl } from '../api/client.ts'
import SetupSnippet from '../setup/SetupSnippet.vue'
import { useQuery } from '../shell/query.ts'

const { issue } = defineProps<{ issue: IssueDetails }>()

const file = computed(() => testFileName(issue.id))
const commands = computed(() => {
  const endpoint = new URL('.', location.href).href.slice(0, -1)
  return `vue-witness reproduce ${issue.id} --endpoint ${endpoint}\nnpx playwright test ${file.value}`
})

// A mail's link leads here.
const show = useQuery('show')
watch(useTemplateRef('download'), (link) => show.value === 'reproduction' && link?.focus())
</script>

<template>
  <p v-if="issue.reproduction.reason" class="small muted">No test reproduces it. {{ issue.reproduction.reason }}</p>
  <section v-else class="card">
    <header>
      <h2>Reproduce it</h2>
      <a ref="download" class="button push" :href="apiUrl(['issues', issue.id, 'reproduction'])" :download="file">
        Download the test
      </a>
    </header>
    <div class="card-body">
      <p>
        A Playwright test replays a visit in your app, with no back end. It fails with this error until that is mended.
        <template v-if="issue.reproduction.isCut">The visit was too long to keep whole, so it may not fail.</template>
      </p>
      <SetupSnippet file="Terminal" :code="commands" />
    </div>
  </section>
</template>
