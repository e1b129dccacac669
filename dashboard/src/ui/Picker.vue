<script setup lang="ts">
import { computed } from 'vue'
import Icon from './Icon.vue'

/** `any` words the empty value, and offers it. */
const props = defineProps<{
  label: string
  options: readonly string[] | Record<string, string> | Map<string, string>
  any?: string
  showsLabel?: boolean
}>()
const value = defineModel<string>({ required: true })

const choices = computed(() => {
  const { options, any } = props
  const words = new Map<string, string>(
    options instanceof Map
      ? options
      : Array.isArray(options)
        ? options.map((option) => [option, option])
        : Object.entries(options),
  )
  // A link can name a value that is not on offer.
  if (value.value && !words.has(value.value)) words.set(value.value, value.value)
  return any ? new Map([['', any], ...words]) : words
})
</script>

<template>
  <span class="picker button" :class="{ chosen: any && value }">
    <span v-if="showsLabel" class="muted" aria-hidden="true">{{ label }}</span>
    <span class="clip choice" aria-hidden="true">{{ choices.get(value) }}</span>
    <Icon name="down" class="muted" />
    <select v-model="value" :aria-label="label">
      <option v-for="[option, words] in choices" :key="option" :value="option">{{ words }}</option>
    </select>
  </span>
</template>

<style scoped>
.picker {
  position: relative;
  min-width: 0;
  max-width: 220px;
  padding-right: 7px;
}

.choice {
  flex: auto;
}

.chosen {
  border-color: var(--accent);
  background: var(--accent-soft);
}

.picker:has(:focus-visible) {
  outline: 2px solid var(--accent);
  outline-offset: 1px;
}

/* The native control does the work, unseen, so that the box is as wide as the choice and not as the longest option. */
select {
  position: absolute;
  inset: 0;
  width: 100%;
  background: var(--surface);
  opacity: 0;
}
</style>
