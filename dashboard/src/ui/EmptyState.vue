<script setup lang="ts">
import Icon, { type IconName } from './Icon.vue'

defineProps<{ icon: IconName; title: string }>()
</script>

<template>
  <div class="empty">
    <span class="emblem"><Icon :name="icon" /></span>
    <h2>{{ title }}</h2>
    <p class="muted wrap"><slot /></p>
    <div v-if="$slots.actions" class="row"><slot name="actions" /></div>
  </div>
</template>

<style scoped>
.empty {
  display: grid;
  gap: 6px;
  justify-items: center;
  padding: 48px var(--gap);
  text-align: center;
}

.emblem {
  display: grid;
  margin-bottom: 6px;
  padding: 11px;
  border-radius: 50%;
  background: var(--tone-soft, var(--hover));
  color: var(--tone, var(--muted));
}

.emblem .icon {
  width: 20px;
  height: 20px;
}

p {
  max-width: 56ch;
}

.row {
  margin-top: 10px;
}
</style>
