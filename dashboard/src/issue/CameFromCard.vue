<script setup lang="ts">
import type { CameFrom } from '@vue-witness/protocol'
import CodeBlock from '../ui/CodeBlock.vue'

defineProps<{ cameFrom: CameFrom }>()
</script>

<template>
  <section class="card">
    <header>
      <h2>Where it came from</h2>
      <code class="small muted push wrap">{{ cameFrom.method }} {{ cameFrom.url }} {{ cameFrom.status }}</code>
    </header>
    <CodeBlock :lines="cameFrom.shape" file="the answer" />
    <p v-if="cameFrom.requestId" class="card-body small muted wrap">
      Request id <code>{{ cameFrom.requestId }}</code>
    </p>
  </section>
</template>

<style scoped>
.card-body {
  padding-block: 10px;
}
</style>
