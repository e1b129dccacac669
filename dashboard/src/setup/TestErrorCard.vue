<script setup lang="ts">
import { TEST_ERROR, type Report, type StoredReport } from '@vue-witness/protocol'
import { useRouter } from 'vue-router'
import { useAction } from '../api/action.ts'
import { apiUrl, request } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { useScope } from '../shell/scope.ts'
import { showToast } from '../shell/toast.ts'

const router = useRouter()
const { project, environment, query } = useScope()
const action = useAction()

// A receiver on plain HTTP gets no `crypto.randomUUID`.
const newId = (): string =>
  'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () => Math.floor(Math.random() * 16).toString(16))

/** It stays until the test has arrived, so that another try is counted once. */
let id = newId()

async function sendTestError(): Promise<void> {
  const reports = ['projects', project.value.name, 'reports']
  const report: Report = {
    ...TEST_ERROR,
    id,
    // An issue of its own, since it would otherwise reopen an earlier test, or a fault that one was merged into.
    fingerprint: ['test error', id],
    environment: environment.value || undefined,
    capture: 'manual',
    breadcrumbs: [{ type: 'click', time: new Date().toISOString(), message: 'button Send a test error' }],
  }
  // A GET from this page names no origin, so a project that lists its origins takes it too.
  const { ids } = await send<{ ids: [string] }>('GET', apiUrl(reports, { report: JSON.stringify(report) }))
  const { issueId } = await request<StoredReport>('GET', apiUrl([...reports, ids[0]]))
  id = newId()
  const issue = { path: `/issues/${issueId}`, query: query.value }
  showToast('The test error has arrived.', { label: 'View it', run: () => router.push(issue) })
}
</script>

<template>
  <section class="card card-body stack">
    <h2>Try the alerts</h2>
    <p class="muted">Each test error opens a new issue, and alerts your team as an error from your app will.</p>
    <p v-if="action.problem" class="note danger" role="alert">{{ action.problem }}</p>
    <button class="button" :aria-disabled="action.isBusy" @click="action.run(sendTestError)">Send a test error</button>
  </section>
</template>
