<script setup lang="ts">
import CodeBlock from '../ui/CodeBlock.vue'
import CopyButton from '../ui/CopyButton.vue'

defineProps<{ file: string; code: string }>()
</script>

<template>
  <div class="snippet">
    <div class="row small muted">
      {{ file }}
      <CopyButton class="quiet push" :text="() => code"
        >Copy<span class="unseen">{{ ` for ${file}` }}</span></CopyButton
      >
    </div>
    <pre v-if="file === 'Terminal'" class="scroll-x" tabindex="0">{{ code }}</pre>
    <CodeBlock v-else :lines="code.split('\n')" :file />
  </div>
</template>

<style scoped>
.snippet {
  margin-top: 10px;
  overflow: hidden;
  border: 1px solid var(--line);
  border-radius: var(--radius-small);
}

.row {
  padding-left: var(--gap);
  border-bottom: 1px solid var(--line);
}

pre {
  padding: 8px var(--gap);
  background: var(--sunken);
  line-height: 21px;
}
</style>
