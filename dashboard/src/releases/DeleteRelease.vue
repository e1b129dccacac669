<script setup lang="ts">
import type { Release } from '@vue-witness/protocol'
import { nextTick, ref, useTemplateRef } from 'vue'
import { apiUrl, request, type ApiFailure } from '../api/client.ts'
import { useScope } from '../shell/scope.ts'
import { showToast } from '../shell/toast.ts'

const { release } = defineProps<{ release: Release }>()
const emit = defineEmits<{ deleted: [] }>()

const { project } = useScope()
const harmlessButton = useTemplateRef('harmless')
const isAsking = ref(false)
const isBusy = ref(false)

async function ask(asking: boolean): Promise<void> {
  isAsking.value = asking
  await nextTick()
  harmlessButton.value?.focus()
}

async function remove(): Promise<void> {
  isBusy.value = true
  try {
    await request('DELETE', apiUrl(['projects', project.value.name, 'releases', release.id]))
    showToast('The release is deleted.')
    emit('deleted')
  } catch (failure) {
    showToast((failure as ApiFailure).message)
  }
  isBusy.value = false
}
</script>

<template>
  <div v-if="isAsking" class="note danger row" role="group" aria-label="Delete the release" @keydown.esc="ask(false)">
    <span v-if="release.fileCount > 0">
      Delete this release and its maps for good? Its reports stay, but new ones from pages that still run it may be
      unmapped.
    </span>
    <span v-else>Delete this release? Its reports stay, and a later one lists it again.</span>
    <!-- At the other end from the button that asked, so that a double click deletes nothing. -->
    <span class="row push">
      <button ref="harmless" class="button" @click="ask(false)">Keep</button>
      <button class="button" :disabled="isBusy" @click="remove">Delete</button>
    </span>
  </div>
  <div v-else class="row">
    <button ref="harmless" class="button" @click="ask(true)">Delete release…</button>
  </div>
</template>
