<script setup lang="ts">
import { entriesOf, isCutShort, isFields } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { plural } from '../ui/format.ts'
import Icon from '../ui/Icon.vue'
import LongText from '../ui/LongText.vue'

/** `path` has the keys that lead on to the missing value, so it is empty for that value itself. */
const { value, path } = defineProps<{ name: string; value: unknown; path: string[] | undefined }>()
const isOpen = ref(path !== undefined)
const fields = computed(() => (isFields(value) && (Object.keys(value).length > 0 || path) ? value : undefined))
const preview = computed(() => {
  const keys = entriesOf(fields.value!).map(([key]) => key)
  if (!Array.isArray(value)) return `{ ${keys.join(', ')} }`
  return `[ ${isCutShort(fields.value!) ? 'over ' : ''}${plural(keys.length, 'item')} ]`
})
</script>

<template>
  <li v-if="fields">
    <button data-repeats :aria-expanded="isOpen" @click="isOpen = !isOpen">
      <Icon :name="isOpen ? 'down' : 'right'" class="muted" />
      <span class="clip"
        >{{ name }}: <span class="muted">{{ preview }}</span></span
      >
    </button>
    <slot v-if="isOpen" :fields :path />
  </li>
  <li v-else-if="path" class="leaf wrap">
    <mark>{{ name }}: {{ value === null ? 'null' : 'missing' }}</mark>
  </li>
  <!-- As JSON, "1" and 1 look different. -->
  <li v-else class="leaf wrap">
    {{ name }}: <span class="value"><LongText :text="JSON.stringify(value)" :length="60" /></span>
  </li>
</template>

<style scoped>
li > button {
  display: flex;
  gap: 2px;
  align-items: center;
  width: 100%;
  min-height: 24px;
  padding: 0;
  border: 0;
  border-radius: 4px;
  outline-offset: -2px;
  background: none;

  &:hover {
    background: var(--hover);
  }
}

.leaf {
  padding: 3px 0 3px 17px;
}

.value {
  color: var(--info);
}

mark {
  margin-left: -4px;
  padding: 2px 4px;
  border-radius: 4px;
  background: var(--danger-soft);
  color: var(--danger);
  font-weight: 700;
}
</style>
