<script setup lang="ts">
import type { Project } from '@vue-witness/protocol'
import { ref } from 'vue'
import { useRouter } from 'vue-router'
import { useAction } from '../api/action.ts'
import { apiUrl } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useScope } from '../shell/scope.ts'
import PageHeader from '../ui/PageHeader.vue'
import TextField from '../ui/TextField.vue'
import FormCard from './FormCard.vue'

const router = useRouter()
const { projects } = useScope()
const action = useAction()
const name = ref('')

async function submit(): Promise<void> {
  const project = await send<Project>('POST', apiUrl(['projects']), { name: name.value })
  await projects.reload()
  await router.push({ path: '/setup', query: { project: project.name } })
}
</script>

<template>
  <PageHeader title="New project" />
  <FormCard label="New project" does="Create the project" :action :submit>
    <TextField v-model="name" label="Name" autocomplete="off" autocapitalize="off" maxlength="64" required takes-focus>
      Letters, digits, dots, dashes and underscores. Your app sends its reports under this name, so it can't be changed.
    </TextField>
  </FormCard>
</template>
