<script setup lang="ts">
import { diffLines, type ChangedPart } from '@vue-witness/protocol'
import { computed } from 'vue'
import CodeBlock from './CodeBlock.vue'
import { plural } from './format.ts'

const { part } = defineProps<{ part: Pick<ChangedPart, 'file' | 'diff' | 'omittedLines'> }>()
const rows = computed(() => diffLines(part.diff ?? ''))
</script>

<template>
  <CodeBlock v-if="part.diff" :lines="rows.map(({ text }) => text)" :file="part.file" :diff="rows" />
  <p v-if="part.omittedLines" class="card-body small muted">
    <template v-if="part.diff">And {{ plural(part.omittedLines, 'more changed line') }}.</template>
    <template v-else>There is no room for its {{ plural(part.omittedLines, 'changed line') }}.</template>
  </p>
</template>
