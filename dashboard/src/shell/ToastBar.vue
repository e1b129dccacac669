<script setup lang="ts">
import Icon from '../ui/Icon.vue'
import { toast } from './toast.ts'

function act(): void {
  const action = toast.value?.action
  toast.value = undefined
  action?.run()
}
</script>

<template>
  <div class="toasts" role="status">
    <div v-if="toast" class="toast">
      <span class="wrap">{{ toast.message }}</span>
      <button v-if="toast.action" class="button" @click="act">{{ toast.action.label }}</button>
      <button class="button quiet square" aria-label="Dismiss" @click="toast = undefined"><Icon name="close" /></button>
    </div>
  </div>
</template>

<style scoped>
.toasts {
  position: fixed;
  z-index: 3;
  inset: auto var(--gap) 24px;
  display: flex;
  justify-content: center;
  pointer-events: none;
}

.toast {
  display: flex;
  gap: 10px;
  align-items: center;
  padding: 6px 6px 6px 16px;
  border: 1px solid var(--line-strong);
  border-radius: var(--radius);
  background: var(--surface);
  box-shadow: var(--shadow);
  pointer-events: auto;
}
</style>
