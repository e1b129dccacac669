/** A browser may forbid storage, and what is kept there is only a convenience. */
export function withStorage<Result>(
  use: (storage: Storage) => Result,
  kind: 'local' | 'session' = 'local',
): Result | null {
  try {
    return use(window[`${kind}Storage`])
  } catch {
    return null
  }
}
