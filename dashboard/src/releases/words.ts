import type { IssueTrend, Release, ReleaseState } from '@vue-witness/protocol'
import { formatRelease } from '../ui/format.ts'

export interface Label {
  words: string
  tone?: string
  meaning?: string
}

export const STATES: Record<ReleaseState, Label> = {
  live: { words: 'live', tone: 'good', meaning: 'People get it now' },
  replaced: { words: 'replaced', meaning: 'A later release is live' },
  'rolled-back': { words: 'rolled back', tone: 'warning', meaning: 'An earlier release is live again' },
  partial: { words: 'partial', meaning: 'It has been used, but has never taken over, as with a canary or a preview' },
  build: { words: 'only a build', meaning: 'Its maps were uploaded, and no visit or report has come from it here' },
}

export const TRENDS: Record<IssueTrend, Label> = {
  new: { words: 'New', tone: 'danger', meaning: 'first seen in this release' },
  returned: { words: 'Returned', tone: 'warning', meaning: 'back after being resolved' },
  continuing: { words: 'Continuing', meaning: 'first seen in another release' },
  gone: { words: 'Gone', tone: 'good', meaning: 'resolved, or not met in enough visits' },
}

export function nameOf({ name }: Pick<Release, 'name'>): string {
  return name === null ? 'No release name' : formatRelease(name)
}

/** There is none without visits on both sides. */
export function verdictOf({ health, previous }: Release): Label | undefined {
  if (!health.visits || !previous?.visits) return undefined
  return {
    better: { words: 'Better', tone: 'good' },
    // The release before may have been a bad one, so this is not green.
    same: { words: 'About the same', tone: 'info' },
    worse: { words: 'Worse', tone: 'danger' },
    unknown: { words: 'Too few visits' },
  }[health.verdict]
}
