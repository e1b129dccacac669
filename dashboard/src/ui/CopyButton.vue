<script setup lang="ts">
import { ref } from 'vue'
import { showToast } from '../shell/toast.ts'
import Icon from './Icon.vue'

const CONFIRMATION_MS = 2000

const { text } = defineProps<{ text: () => string }>()
const isCopied = ref(false)

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(text())
  } catch {
    if (!copyByCommand(text())) return showToast('The browser refused to copy.')
  }
  isCopied.value = true
  setTimeout(() => (isCopied.value = false), CONFIRMATION_MS)
}

// A receiver on plain HTTP gets no Clipboard API.
function copyByCommand(copied: string): boolean {
  function fill(event: ClipboardEvent): void {
    event.clipboardData?.setData('text/plain', copied)
    event.preventDefault()
  }
  document.addEventListener('copy', fill)
  const isDone = document.execCommand('copy')
  document.removeEventListener('copy', fill)
  return isDone
}
</script>

<template>
  <button class="button" @click="copy">
    <Icon :name="isCopied ? 'check' : 'copy'" /> <slot />
    <span class="unseen" aria-live="polite">{{ isCopied ? 'Copied' : '' }}</span>
  </button>
</template>
