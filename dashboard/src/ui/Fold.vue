<script setup lang="ts">
import { ref } from 'vue'
import Icon from './Icon.vue'

const { startsOpen } = defineProps<{ startsOpen?: boolean }>()
const isOpen = ref(startsOpen)
</script>

<template>
  <div class="fold">
    <div class="summary">
      <button data-repeats :aria-expanded="isOpen" @click="isOpen = !isOpen">
        <Icon :name="isOpen ? 'down' : 'right'" class="muted" />
        <span class="wrap"><slot name="summary" /></span>
      </button>
      <slot name="beside" />
    </div>
    <slot v-if="isOpen" />
  </div>
</template>

<style scoped>
.summary {
  display: flex;
  align-items: center;
}

.summary:hover {
  background: var(--sunken);
}

button {
  display: flex;
  flex: 1;
  gap: 6px;
  min-width: 0;
  padding: 9px var(--gap) 9px calc(var(--gap) - 4px);
  border: 0;
  outline-offset: -2px;
  background: none;
  font-size: 0.8125rem;
  text-align: start;
  user-select: text;
}

.wrap {
  flex: 1;
}

.icon {
  margin-top: 2px;
}
</style>
