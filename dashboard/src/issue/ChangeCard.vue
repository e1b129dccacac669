<script setup lang="ts">
import { describeChange, describeOther, type Change } from '@vue-witness/protocol'
import DiffView from '../ui/DiffView.vue'
import Fold from '../ui/Fold.vue'
import { formatRelease } from '../ui/format.ts'

defineProps<{ change: Change }>()
</script>

<template>
  <section class="card">
    <header>
      <h2>What changed</h2>
      <span class="small muted push clip">
        {{ formatRelease(change.previousRelease) }} → {{ formatRelease(change.release) }}
      </span>
    </header>
    <p class="card-body wrap">{{ describeChange(change) }}</p>
    <DiffView :part="change" />
    <div v-for="(other, index) in change.others" :key="index" class="other">
      <Fold v-if="other.diff">
        <template #summary>{{ describeOther(other, change) }}</template>
        <DiffView :part="other" />
      </Fold>
      <p v-else class="entry wrap">{{ describeOther(other, change) }}</p>
    </div>
  </section>
</template>

<style scoped>
.card-body {
  padding-block: 10px;
}

.other {
  border-top: 1px solid var(--line);
}
</style>
