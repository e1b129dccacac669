import { ref } from 'vue'

const TICK_MS = 20_000
const tick = ref(Date.now())
setInterval(() => (tick.value = Date.now()), TICK_MS)

/** The time, for what must be rendered again as it passes. */
export function now(): number {
  return Math.max(tick.value, Date.now())
}

export function hasPassed(time: string): boolean {
  return Date.parse(time) <= now()
}
