<script setup lang="ts">
import { computed } from 'vue'
import { useRights } from '../shell/rights.ts'
import { useScope } from '../shell/scope.ts'
import CopyButton from '../ui/CopyButton.vue'
import Picker from '../ui/Picker.vue'
import Segmented from '../ui/Segmented.vue'
import { TOOLCHAINS, useAnswers } from './answers.ts'
import ArrivalsCard from './ArrivalsCard.vue'
import SetupSnippet from './SetupSnippet.vue'
import { dsnAt, setupSteps } from './snippets.ts'
import TestErrorCard from './TestErrorCard.vue'
import TokenLink from './TokenLink.vue'

defineSlots<{ default?(props: { endpoint: string }): unknown }>()
const { projects, project } = useScope()
const { can, isAdmin } = useRights()
const { questions, answers, isComplete } = useAnswers()
const endpoint = computed(() => projects.data?.publicUrl ?? new URL('.', location.href).href.replace(/\/$/, ''))
const steps = computed(() => setupSteps(answers, endpoint.value, project.value))
const dsn = computed(() => dsnAt(endpoint.value, project.value.dsn))
</script>

<template>
  <div class="guide">
    <section class="card">
      <header><h2>Connect your app</h2></header>
      <div class="card-body questions">
        <span class="muted" aria-hidden="true">Toolchain</span>
        <Picker v-model="answers.toolchain" label="Toolchain" :options="TOOLCHAINS" />
        <template v-for="{ name, label, options } in questions" :key="name">
          <span class="muted" aria-hidden="true">{{ label }}</span>
          <Segmented v-model="answers[name]" :label :options />
        </template>
      </div>
      <ol v-if="isComplete" class="card-body stack" aria-label="Steps">
        <li v-for="{ title, note, tokenVariable, snippet } in steps" :key="title">
          <h3>{{ title }}</h3>
          <p v-if="tokenVariable" class="small muted">
            <TokenLink v-if="can('upload')" scope="upload" />
            <template v-else>Ask an editor or an admin for a token</template>
            that may upload, and set it as <code>{{ tokenVariable }}</code>.
            <template v-if="isAdmin"
              >The file <code>upload-token</code> in the receiver's data folder has one too.</template
            >
          </p>
          <p class="small muted">{{ note }}</p>
          <SetupSnippet v-if="snippet" v-bind="snippet" />
        </li>
      </ol>
      <p v-else class="card-body muted">Choose one in each row, and the code for your app appears here.</p>
    </section>
    <div :key="project.name" class="stack beside">
      <ArrivalsCard />
      <TestErrorCard v-if="can('triage')" />
      <section class="card card-body stack">
        <h2>Coming from Sentry?</h2>
        <p class="muted">Its SDKs report here with this DSN.</p>
        <code class="wrap small">{{ dsn }}</code>
        <CopyButton :text="() => dsn">Copy the DSN</CopyButton>
      </section>
    </div>
    <slot :endpoint />
  </div>
</template>

<style scoped>
.guide {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 300px;
  gap: var(--gap);
  align-items: start;
}

ol {
  gap: 22px;
}

li {
  counter-increment: step;
}

h3::before {
  content: counter(step);
  display: inline-block;
  width: 22px;
  margin-right: 8px;
  border-radius: 50%;
  background: var(--accent-soft);
  color: var(--accent);
  font-size: 0.75rem;
  line-height: 22px;
  text-align: center;
}

li > p {
  margin-top: 6px;
}

.questions {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: 10px var(--gap);
  place-items: center start;
  border-bottom: 1px solid var(--line);
}

.beside > .card {
  gap: 10px;
}

@media (max-width: 900px) {
  .guide {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
