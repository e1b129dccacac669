<script setup lang="ts">
import type { StoredReport } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import Icon from '../ui/Icon.vue'
import MoreButton from '../ui/MoreButton.vue'
import DataTree from './DataTree.vue'
import { componentTrail } from './facts.ts'

const NEAREST = 6

const { report } = defineProps<{ report: StoredReport; missing: string[] | undefined }>()
const trail = computed(() => componentTrail(report))
const showsAll = ref(false)
</script>

<template>
  <section class="card">
    <header>
      <h2>Component</h2>
      <span v-if="report.component?.hook" class="badge push">{{ report.component.hook }}</span>
    </header>
    <div class="card-body stack">
      <ol class="row mono" aria-label="Component trail">
        <li v-for="(name, index) in showsAll ? trail : trail.slice(-NEAREST)" :key="index">
          <Icon v-if="index > 0" name="right" class="muted" /><span class="clip" :title="name">{{ name }}</span>
        </li>
      </ol>
      <MoreButton v-model="showsAll" :hidden="trail.length - NEAREST" noun="outer component" />
      <template v-if="Object.keys(report.component?.props ?? {}).length > 0">
        <h3 class="small muted">Props</h3>
        <DataTree :fields="report.component!.props!" :path="missing" />
      </template>
    </div>
  </section>
</template>

<style scoped>
ol {
  gap: 4px 2px;
}

li {
  display: flex;
  gap: 2px;
  align-items: center;
  min-width: 0;
  color: var(--muted);
}

li:last-child {
  color: var(--accent);
  font-weight: 700;
}

h3 {
  margin-bottom: -8px;
  font-weight: 500;
}
</style>
