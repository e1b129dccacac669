const HIGH = '1000000000'

/** For `startReceiver`: every rate and quota is checked, and none is reached. */
export function withHighQuotas(env: object) {
  return {
    flags: ['--rate-limit', HIGH],
    env: { WITNESS_PROJECT_RATE_LIMIT: HIGH, WITNESS_NEW_ISSUES_PER_HOUR: HIGH, ...env },
  }
}
