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

export function stopAll(stops: (Stop | false | void)[]): Stop {
  // Last in, first out: a later patch may lie over an earlier one.
  return () => {
    while (stops.length > 0) {
      const stop = stops.pop()
      if (stop) attempt(stop)
    }
  }
}
