/** Undoes a hook. */
export type Stop = () => void

/** Runs our own code where a fault must never reach the app. A fault gives `undefined`. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

/** Undoes the last hook first, since a later patch may lie over an earlier one. */
export function stopAll(stops: (Stop | false | void)[]): Stop {
  return () => {
    for (const stop of stops.splice(0).reverse()) if (stop) attempt(stop)
  }
}
