import uPlot from 'uplot'
import { formatTime } from './format.ts'

export interface ChartSeries {
  label: string
  /** One for each time. `null` leaves a gap. */
  values: (number | null)[]
  /** The name of a design token, such as `--chart-2`. */
  color?: string
}

/** A range of values to tint. */
export interface ChartBand {
  from: number
  to: number
  color: string
}

export interface ChartLook {
  series: ChartSeries[]
  bars: boolean
  bands: ChartBand[]
  format(value: number): string
}

const DAY_MS = 86_400_000
const MIN_TICK_SPACE = 70
const FONT = '11px Inter, system-ui, sans-serif'
const WHOLE_STEPS = Array.from({ length: 36 }, (_, index) => [1, 2, 5][index % 3]! * 10 ** Math.floor(index / 3))

export function seriesColor({ color }: ChartSeries, index: number): string {
  return color ?? `--chart-${(index % 3) + 1}`
}

export function chartOptions(host: HTMLElement, look: ChartLook): Omit<uPlot.Options, 'width' | 'height'> {
  // A canvas knows no CSS variables, so an element resolves them.
  function resolve(token: string): string {
    host.style.color = `var(${token})`
    return getComputedStyle(host).color
  }

  const axis = { stroke: resolve('--muted'), font: FONT, ticks: { show: false } }
  const bands = look.bands.map((band) => ({ ...band, color: resolve(band.color) }))
  return {
    ms: 1,
    legend: { show: false },
    padding: [8, 8, 0, 0],
    cursor: { y: false, drag: { x: false, y: false }, points: { show: !look.bars } },
    scales: {
      x: { range: ({ data: [times] }) => paddedRange(times) },
      y: { range: (_chart, _min, max) => [0, max ? max * 1.1 : 1] },
    },
    axes: [
      { ...axis, size: 26, space: tickSpace, grid: { show: false }, values: tickLabels },
      {
        ...axis,
        space: 28,
        ...(look.bars && { incrs: WHOLE_STEPS }),
        size: (_chart, labels) => 14 + 6.5 * Math.max(1, ...(labels ?? []).map((label) => label.length)),
        grid: { stroke: resolve('--line'), width: 1 },
        values: (_chart, values) => values.map((value) => look.format(value)),
      },
    ],
    series: [
      {},
      ...look.series.map((series, index): uPlot.Series => {
        const color = resolve(seriesColor(series, index))
        return look.bars
          ? { fill: color, width: 0, points: { show: false }, paths: uPlot.paths.bars!({ size: [0.72, 28] }) }
          : { stroke: color, width: 2, points: { show: false, size: 5, fill: color, filter: lonePoints } }
      }),
    ],
    hooks: { drawClear: [(chart) => bands.forEach((band) => drawBand(chart, band))] },
  }
}

/** Half a step more at each end, so that the first and last bars are whole. */
function paddedRange(times: ArrayLike<number>): [number, number] {
  const first = times[0] ?? 0
  const halfStep = ((times[1] ?? first + 3_600_000) - first) / 2
  return [first - halfStep, (times[times.length - 1] ?? 0) + halfStep]
}

/** Ticks come no closer than the steps do. */
function tickSpace({ data: [times] }: uPlot, _axis: number, _min: number, _max: number, width: number): number {
  return Math.max(MIN_TICK_SPACE, width / (times.length + 1))
}

/** Names the step that starts at `times[index]`. A step of a day is named by the date that holds most of it. */
export function formatStep(times: number[], index: number): string {
  const time = times[index]!
  const isDay = (times[1] ?? 0) - times[0]! >= DAY_MS
  return isDay ? new Date(time + DAY_MS / 2).toLocaleDateString(undefined, { dateStyle: 'medium' }) : formatTime(time)
}

/** A value between two gaps makes no line, so it gets a point. */
function lonePoints({ data }: uPlot, series: number): number[] {
  const values = Array.from(data[series]!)
  return values.flatMap((value, at) => (value != null && values[at - 1] == null && values[at + 1] == null ? [at] : []))
}

/** A label that the chart's right edge would cut is left out. */
function tickLabels(chart: uPlot, times: number[]): string[] {
  const end = chart.valToPos(chart.scales.x!.max!, 'x') - MIN_TICK_SPACE / 4
  return times.map((time) => (chart.valToPos(time, 'x') > end ? '' : formatTick(time)))
}

function formatTick(time: number): string {
  const date = new Date(time)
  return date.getHours() === 0 && date.getMinutes() === 0
    ? date.toLocaleDateString(undefined, { month: 'short', day: 'numeric' })
    : date.toLocaleTimeString(undefined, { hour: 'numeric', minute: '2-digit' })
}

function drawBand(chart: uPlot, { from, to, color }: ChartBand): void {
  const y = (value: number): number => chart.valToPos(Math.min(value, chart.scales.y?.max ?? 0), 'y', true)
  chart.ctx.save()
  chart.ctx.fillStyle = color
  chart.ctx.fillRect(chart.bbox.left, y(to), chart.bbox.width, y(from) - y(to))
  chart.ctx.restore()
}
