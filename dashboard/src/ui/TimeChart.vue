<script setup lang="ts">
import uPlot from 'uplot'
import 'uplot/dist/uPlot.min.css'
import { onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue'
import { isDark } from '../shell/theme.ts'
import { chartOptions, formatStep, seriesColor, type ChartBand, type ChartSeries } from './chart-options.ts'
import { formatCount } from './format.ts'

const {
  times,
  series,
  bars = false,
  bands = [],
  height = 180,
  format = formatCount,
} = defineProps<{
  /** Says what the chart shows to those who can't see it. */
  label: string
  /** Milliseconds since the epoch, in equal steps. */
  times: number[]
  series: ChartSeries[]
  /** Several series are then stacked, with the last at the bottom. */
  bars?: boolean
  bands?: ChartBand[]
  /** Names the series even if there is only one. */
  hasLegend?: boolean
  height?: number
  format?: (value: number) => string
}>()

const host = useTemplateRef('host')
const pointed = ref<{ index: number; isLeft: boolean }>()
let chart: uPlot | undefined

function draw(): void {
  if (!host.value) return
  const options = chartOptions(host.value, { series, bars, bands, format })
  chart?.destroy()
  chart = new uPlot(
    { ...options, width: host.value.clientWidth, height, hooks: { ...options.hooks, setCursor: [point] } },
    [times, ...series.map(({ values }, index) => (bars ? stackedFrom(index) : values))],
    host.value,
  )
}

/** A bar is drawn as high as all that lie under it, and those are drawn over it. */
function stackedFrom(index: number): number[] {
  return times.map((_time, step) => series.slice(index).reduce((sum, { values }) => sum + (values[step] ?? 0), 0))
}

function point({ cursor: { idx: index } }: uPlot): void {
  pointed.value = index == null ? undefined : { index, isLeft: index < times.length / 2 }
}

function formatAt({ values }: ChartSeries, index: number): string {
  const value = values[index]
  return value == null ? '–' : format(value)
}

const resizing = new ResizeObserver(([entry]) => chart?.setSize({ width: entry!.contentRect.width, height }))
onMounted(() => {
  draw()
  resizing.observe(host.value!)
})
watch(() => JSON.stringify([times, series, bands, bars, isDark.value]), draw, { flush: 'post' })
onBeforeUnmount(() => {
  resizing.disconnect()
  chart?.destroy()
})
</script>

<template>
  <figure role="img" :aria-label="label">
    <div ref="host" :style="{ height: `${height}px` }" />
    <div v-if="pointed && pointed.index < times.length" class="tip small" :class="{ right: pointed.isLeft }">
      <div class="muted">{{ formatStep(times, pointed.index) }}</div>
      <div v-for="one in series" :key="one.label" class="row">
        {{ one.label }} <b class="number push">{{ formatAt(one, pointed.index) }}</b>
      </div>
    </div>
    <figcaption v-if="hasLegend || series.length > 1" class="row small muted">
      <span v-for="(one, index) in series" :key="one.label" class="clip">
        <i :style="{ background: `var(${seriesColor(one, index)})` }" /> {{ one.label }}
      </span>
    </figcaption>
  </figure>
</template>

<style scoped>
figure {
  position: relative;
  contain: inline-size;
}

.tip {
  position: absolute;
  top: 0;
  left: 40px;
  padding: 6px 10px;
  border: 1px solid var(--line);
  border-radius: var(--radius-small);
  background: var(--surface);
  box-shadow: var(--shadow);
  pointer-events: none;
}

.right {
  right: 0;
  left: auto;
}

figcaption {
  gap: 2px 14px;
  justify-content: center;
}

i {
  display: inline-block;
  width: 12px;
  height: 3px;
  border-radius: 2px;
  vertical-align: middle;
}
</style>
