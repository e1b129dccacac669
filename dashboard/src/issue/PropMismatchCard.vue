<script setup lang="ts">
import { describePropMismatch, type PropMismatch } from '@vue-witness/protocol'
import { computed } from 'vue'
import CodeBlock from '../ui/CodeBlock.vue'

const { mismatch } = defineProps<{ mismatch: PropMismatch }>()
/** The names of props are at the odd indexes. */
const words = computed(() => describePropMismatch(mismatch, (name) => `\n${name}\n`).split('\n'))
</script>

<template>
  <section class="card">
    <header>
      <h2>The props do not match</h2>
      <code class="small muted push wrap">{{ mismatch.parent.file }}:{{ mismatch.parent.line }}</code>
    </header>
    <p class="card-body wrap">
      <component :is="index % 2 ? 'code' : 'span'" v-for="(text, index) in words" :key="index">{{ text }}</component>
    </p>
    <CodeBlock
      :lines="mismatch.parent.lines"
      :file="mismatch.parent.file"
      :first-line="mismatch.parent.line"
      :marked="mismatch.parent.line"
    />
  </section>
</template>

<style scoped>
.card-body {
  padding-block: 10px;
}

p code {
  font-weight: 700;
}
</style>
