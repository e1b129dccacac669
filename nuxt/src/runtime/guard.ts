export interface Guard {
  /** Runs code that leans on the insides of Nuxt or Nitro. If they are not as expected, it gives `undefined`. */
  <Result>(action: () => Result): Result | undefined
  hasFailed(): boolean
}

/** Says once what is lost and why, and lets the app run on. */
export function createGuard(): Guard {
  let hasFailed = false

  function guard<Result>(action: () => Result): Result | undefined {
    try {
      return action()
    } catch (error) {
      const loss = 'Its errors may go unreported, or lack their request and user. Update @vue-witness/nuxt.'
      if (!hasFailed) console.warn(`[vue-witness] The module does not know this server. ${loss} (${error})`)
      hasFailed = true
      return undefined
    }
  }

  return Object.assign(guard, { hasFailed: () => hasFailed })
}
