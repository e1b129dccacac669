import { CHART_PERIODS, type ChartPeriod } from '@vue-witness/protocol'

const HOUR_MS = 3_600_000
export const PERIODS = Object.fromEntries(CHART_PERIODS.map((period) => [period, period]))

/** The shortest that reaches back to a time. */
export function periodSince(time: string): ChartPeriod {
  const days = (Date.now() - Date.parse(time)) / (24 * HOUR_MS)
  return days < 1 ? '24h' : days < 7 ? '7d' : days < 30 ? '30d' : '90d'
}

/** When each of a chart's steps begins. */
export function timesOf({ start, stepHours }: { start: string; stepHours: number }, counts: number[]): number[] {
  return counts.map((_count, step) => Date.parse(start) + step * stepHours * HOUR_MS)
}
