<script setup lang="ts">
/** With a list as its model, it puts `value` in or takes it out. */
defineProps<{ label: string; hint?: string; value?: string; disabled?: boolean }>()
const model = defineModel<boolean | string[]>({ required: true })
</script>

<template>
  <label>
    <input v-model="model" type="checkbox" :value :disabled />
    <span class="wrap">
      {{ label }} <span v-if="hint" class="small muted">· {{ hint }}</span>
    </span>
  </label>
</template>

<style scoped>
label {
  display: flex;
  gap: 8px;
  min-height: 24px;
}

input[type='checkbox'] {
  flex: none;
  margin-top: 3px;
}
</style>
