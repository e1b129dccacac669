<script setup lang="ts">
import { onBeforeUnmount, ref, useTemplateRef, watch } from 'vue'
import Icon from './Icon.vue'

const TYPING_PAUSE_MS = 200

defineProps<{ label: string; placeholder: string }>()
defineEmits<{ submit: [text: string] }>()
const value = defineModel<string>({ required: true })
const typed = ref(value.value)
const field = useTemplateRef('field')
let timer: ReturnType<typeof setTimeout> | undefined

watch(typed, () => {
  clearTimeout(timer)
  timer = setTimeout(() => {
    timer = undefined
    if (value.value !== typed.value) value.value = typed.value
  }, TYPING_PAUSE_MS)
})
watch(value, () => {
  if (timer === undefined || document.activeElement !== field.value) typed.value = value.value
})
onBeforeUnmount(() => clearTimeout(timer))
defineExpose({ focus: () => field.value?.select() })
</script>

<template>
  <span class="search">
    <Icon name="search" class="muted" />
    <input
      ref="field"
      v-model="typed"
      class="input"
      type="search"
      :aria-label="label"
      :placeholder="placeholder"
      @keydown.enter="!$event.isComposing && typed.trim() && $emit('submit', typed)"
    />
  </span>
</template>

<style scoped>
.search {
  position: relative;
  display: flex;
  align-items: center;
}

.icon {
  position: absolute;
  left: 10px;
  pointer-events: none;
}

input {
  width: 100%;
  padding-left: 32px;
}
</style>
