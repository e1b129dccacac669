<script setup lang="ts">
import type { ProjectList, Session } from '@vue-witness/protocol'
import { useTemplateRef, watch } from 'vue'
import { useRoute } from 'vue-router'
import { apiUrl } from '../api/client.ts'
import { useFeed } from '../api/feed.ts'
import { useResource } from '../api/resource.ts'
import EmptyState from '../ui/EmptyState.vue'
import Loaded from '../ui/Loaded.vue'
import { keepFor } from './kept.ts'
import NoticeBar from './NoticeBar.vue'
import { provideScope } from './scope.ts'
import ToastBar from './ToastBar.vue'
import TopBar from './TopBar.vue'

const session = useResource<Session>(() => apiUrl(['session']))
const projects = useResource<ProjectList>(() => apiUrl(['projects']))
provideScope(session, projects)

// A feed can't tell why it was refused. A request can, and leads to the sign-in page if the session has ended.
useFeed(projects.reload)
watch(
  () => session.data,
  (signedIn) => signedIn && keepFor(`${signedIn.member?.id}`),
  { flush: 'sync' },
)

const route = useRoute()
const main = useTemplateRef('main')
watch(
  () => route.path,
  () => main.value?.focus({ preventScroll: true }),
)
</script>

<template>
  <button class="button skip" @click="main?.focus()">Skip to content</button>
  <TopBar />
  <main ref="main" class="stack" tabindex="-1">
    <NoticeBar />
    <!-- A page's drafts are shown only once it is known whose they are. -->
    <Loaded v-if="!session.data" :resource="session" what="the dashboard" />
    <Loaded v-else v-slot="{ data }" :resource="projects" what="the dashboard">
      <RouterView v-if="data.projects.length > 0 || $route.meta.needsNoProject" />
      <EmptyState v-else class="card" icon="box" title="You have no projects yet">
        Ask an admin for a role in one. It appears here as soon as you have it.
      </EmptyState>
    </Loaded>
  </main>
  <ToastBar />
</template>

<style scoped>
main {
  max-width: 1360px;
  margin: 0 auto;
  padding: 20px 24px 88px;
  outline: 0;
}

.skip {
  position: absolute;
  z-index: 4;
  top: 8px;
  left: 8px;
}

.skip:not(:focus) {
  translate: 0 -60px;
}

@media (max-width: 720px) {
  main {
    padding: var(--gap) var(--gap) 88px;
  }
}
</style>
