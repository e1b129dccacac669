<script setup lang="ts">
defineProps<{ hints: Record<string, string> }>()
</script>

<template>
  <p class="row small muted">
    <span v-for="(keys, action) in hints" :key="action">
      <kbd v-for="key in keys" :key="key">{{ key }}</kbd> {{ action }}
    </span>
  </p>
</template>

<style scoped>
p {
  gap: 6px 18px;
  justify-content: center;
}

kbd {
  display: inline-block;
  min-width: 19px;
  margin-right: 2px;
  border: 1px solid var(--line-strong);
  border-radius: 4px;
  background: var(--surface);
  font: 0.7rem/17px var(--mono);
  text-align: center;
}

@media (hover: none), (max-width: 720px) {
  p {
    display: none;
  }
}
</style>
