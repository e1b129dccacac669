<script setup lang="ts">
import { useQuery } from '../shell/query.ts'
import Segmented from '../ui/Segmented.vue'
import { AGENTS, agentSettings, TOKEN_VARIABLE } from './agent-settings.ts'
import SetupSnippet from './SetupSnippet.vue'
import TokenLink from './TokenLink.vue'

defineProps<{ endpoint: string }>()
const agent = useQuery('agent', 'claude')
</script>

<template>
  <section class="card">
    <header>
      <h2>Connect a coding agent</h2>
      <Segmented v-model="agent" class="push" label="Agent" :options="AGENTS" />
    </header>
    <div class="card-body">
      <p class="small muted">
        <TokenLink scope="read" /> with the scope <code>read</code>, and give it to the agent as
        <code>{{ TOKEN_VARIABLE }}</code>. With <code>triage</code> too, it can resolve issues and add notes. Anyone can
        post a report, so keep the agent asking before it runs commands.
      </p>
      <SetupSnippet v-bind="agentSettings(agent, endpoint)" />
    </div>
  </section>
</template>
