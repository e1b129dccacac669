/** What limits a whole project must not let its lesser environments shut out the ones that users are on. */
export const SHARES = ['production', 'like production', 'other'] as const
export type Share = (typeof SHARES)[number]

/** Any page can invent a name, so there are only three shares, and one is for `production` alone. */
export function shareOf(environment: string): Share {
  if (environment === 'production') return 'production'
  const words = environment.toLowerCase().split(/[^a-z]+/)
  const isLive = words.some((word) => ['production', 'prod', 'prd', 'live'].includes(word))
  return isLive && !words.includes('pre') && !words.includes('non') ? 'like production' : 'other'
}
