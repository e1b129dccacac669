<script setup lang="ts">
defineProps<{ label: string; options: Record<string, string> }>()
defineSlots<{ default?(props: { option: string }): unknown }>()
const value = defineModel<string>({ required: true })
</script>

<template>
  <div class="segmented" role="group" :aria-label="label">
    <button v-for="(words, option) in options" :key="option" :aria-pressed="option === value" @click="value = option">
      {{ words }}
      <slot :option="option" />
    </button>
  </div>
</template>

<style scoped>
.segmented {
  display: inline-flex;
  max-width: 100%;
  padding: 2px;
  overflow-x: auto;
  border-radius: 8px;
  background: light-dark(#eceff2, #1e242b);
}

button {
  flex: 1 0 auto;
  height: calc(var(--control-height) - 4px);
  padding: 0 10px;
  border: 0;
  border-radius: var(--radius-small);
  outline-offset: -2px;
  background: none;
  color: var(--muted);
  font-size: 0.8125rem;
  font-weight: 500;
  white-space: nowrap;
}

button:hover {
  color: var(--text);
}

[aria-pressed='true'] {
  background: light-dark(#fff, #2e3741);
  box-shadow: 0 1px 2px #0002;
  color: var(--text);
}
</style>
