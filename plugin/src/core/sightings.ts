import { isObject } from './snapshot.ts'

/** How long one throw may take to travel from one capture to the next. */
const TRAVEL_TIME = 1000

interface Sighting {
  thrown: unknown
  capture: string
  time: number
  turn: object
}

// Shared by all clients, so that one app's error is no news to another on the same page.
const sightings = /* @__PURE__ */ new WeakMap<object, Sighting>()
/** Stands for every string, number or `null`, which can't be keys. */
const PRIMITIVE = {}

/** Tells whether a value is newly thrown, or was just seen on its way through another hook. */
export function createSightings(): (thrown: unknown, capture: string) => boolean {
  /** Lasts until the event loop next runs its timers. */
  let turn: object | undefined

  return (thrown, capture) => {
    if (!turn) {
      turn = {}
      setTimeout(() => (turn = undefined))
    }
    const key = isObject(thrown) ? thrown : PRIMITIVE
    const last = sightings.get(key)
    const time = Date.now()
    if (last && last.thrown === thrown) {
      // Vue and promise chains can hand one object to the same hook twice. The window never does.
      const isEcho =
        last.capture === capture
          ? last.turn === turn && key === thrown && capture !== 'window'
          : last.turn === turn || time - last.time < TRAVEL_TIME
      if (isEcho) return false
    }
    sightings.set(key, { thrown, capture, time, turn })
    return true
  }
}
