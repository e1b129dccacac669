<script setup lang="ts">
import { entriesOf, isCutShort, type Fields } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import MoreButton from '../ui/MoreButton.vue'
import DataNode from './DataNode.vue'

const FIRST_ROWS = 8
/** On the way to a missing value, which would otherwise be pushed down by every level above it. */
const FIRST_ROWS_ON_THE_WAY = 2

/** `path` has the keys that lead to the missing value. */
const { fields, path = [], nested } = defineProps<{ fields: Fields; path?: string[] | undefined; nested?: boolean }>()
const showsAll = ref(false)
const entries = computed(() => {
  const present = entriesOf(fields)
  const isAbsent = path.length === 1 && !present.some(([key]) => key === path[0])
  return isAbsent ? [...present, [path[0]!, undefined] as const] : present
})
const first = computed(() => {
  const room = nested && path.length > 1 ? FIRST_ROWS_ON_THE_WAY : FIRST_ROWS
  return entries.value.filter(([key], index) => index < room || key === path[0])
})
</script>

<template>
  <ul class="mono" :class="{ nested }">
    <DataNode
      v-for="[name, value] in showsAll ? entries : first"
      :key="name"
      v-slot="inner"
      :name
      :value
      :path="name === path[0] ? path.slice(1) : undefined"
    >
      <DataTree v-bind="inner" nested />
    </DataNode>
    <li v-if="first.length < entries.length">
      <MoreButton
        v-model="showsAll"
        :hidden="entries.length - first.length"
        :noun="Array.isArray(fields) ? 'more item' : 'more field'"
      />
    </li>
    <li v-if="isCutShort(fields)" class="cut muted">The rest was cut to fit.</li>
  </ul>
</template>

<style scoped>
.nested {
  margin-left: 7px;
  padding-left: 4px;
  border-left: 1px solid var(--line);
}

.button {
  height: 24px;
  margin-left: 6px;
}

.cut {
  padding: 3px 17px;
  font-family: var(--font);
}
</style>
