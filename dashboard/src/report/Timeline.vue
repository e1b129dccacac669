<script setup lang="ts">
import { describeStep, lastSteps, type Breadcrumb, type StoredReport } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { formatTime } from '../ui/format.ts'
import Icon, { type IconName } from '../ui/Icon.vue'
import MoreButton from '../ui/MoreButton.vue'
import DataTree from './DataTree.vue'
import { timeBefore } from './facts.ts'

const ICONS = new Map<string, IconName>([
  ['route', 'route'],
  ['click', 'click'],
  ['request', 'request'],
  ['console', 'console'],
  ['store', 'box'],
])

const { report } = defineProps<{ report: StoredReport }>()
const showsAll = ref(false)
const last = computed(() => lastSteps(report.breadcrumbs))

function toneOf({ type, data: { status, level } = {} }: Breadcrumb): string {
  if (level === 'error' || (type === 'request' && (status === 0 || Number(status) >= 500))) return 'danger'
  if (level === 'warn' || (type === 'request' && Number(status) >= 400)) return 'warning'
  return type === 'route' ? 'info' : ''
}
</script>

<template>
  <section class="card">
    <header>
      <h2>Last steps</h2>
      <MoreButton v-model="showsAll" class="push" :hidden="report.breadcrumbs.length - last.length" noun="more step" />
    </header>
    <p v-if="report.breadcrumbs.length === 0" class="card-body small muted">This report has no breadcrumbs.</p>
    <ol v-else aria-label="Steps">
      <li v-for="step in showsAll ? report.breadcrumbs : last" :key="report.breadcrumbs.indexOf(step)">
        <details>
          <summary class="step">
            <span class="mark" :class="toneOf(step)"><Icon :name="ICONS.get(step.type) ?? 'dot'" /></span>
            <span class="words wrap">{{ describeStep(step) }}</span>
            <span class="small muted number">{{ timeBefore(step.time, report) }}</span>
          </summary>
          <div class="parts">
            <code class="wrap">{{ step.message }}</code>
            <p class="small muted wrap">{{ step.type }}{{ step.time && ` · ${formatTime(step.time, 'long')}` }}</p>
            <DataTree v-if="step.data" :fields="step.data" />
          </div>
        </details>
      </li>
      <li class="step danger">
        <span class="mark"><Icon name="alert" /></span>
        <span class="words">This report</span>
        <span class="small muted number">{{ new Date(report.time).toLocaleTimeString() }}</span>
      </li>
    </ol>
  </section>
</template>

<style scoped>
ol {
  max-height: 520px;
  padding: 8px var(--gap);
  overflow-y: auto;
}

li {
  position: relative;
  font-size: 0.8125rem;
}

li:not(:last-child)::before {
  content: '';
  position: absolute;
  inset: 27px auto -3px 11.5px;
  border-left: 1px solid var(--line-strong);
}

.step {
  display: flex;
  gap: 8px;
  align-items: start;
  padding-block: 3px;
}

.mark {
  display: grid;
  flex: none;
  place-items: center;
  width: 24px;
  height: 24px;
  border-radius: 50%;
  background: var(--tone-soft, var(--hover));
  color: var(--tone, var(--muted));
}

.mark .icon {
  width: 13px;
}

.words {
  display: -webkit-box;
  flex: 1;
  margin-top: 3px;
  overflow: hidden;
  color: var(--tone);
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}

summary:hover .words {
  text-decoration: underline dotted;
}

.parts {
  margin: 2px 0 6px 32px;
  padding: 8px;
  border-radius: var(--radius-small);
  background: var(--sunken);
}

.number {
  margin-top: 3px;
  white-space: nowrap;
}
</style>
