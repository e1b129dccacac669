import type { ChartPeriod } from '@vue-witness/protocol'
import { HOUR, startOfHour } from './units.ts'

const PERIODS: Record<ChartPeriod, { steps: number; stepHours: number }> = {
  '24h': { steps: 24, stepHours: 1 },
  '7d': { steps: 56, stepHours: 3 },
  '30d': { steps: 60, stepHours: 12 },
  '90d': { steps: 90, stepHours: 24 },
}

/** Divides a chart's period into equal steps. The last one ends with the present hour. */
export function stepsOf(period: ChartPeriod, now: number): Record<'start' | 'end' | 'steps' | 'stepHours', number> {
  const { steps, stepHours } = PERIODS[period]
  const end = startOfHour(now) + HOUR
  return { start: end - steps * stepHours * HOUR, end, steps, stepHours }
}
