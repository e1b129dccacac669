import type { AlertRecord, AlertState, AlertType, Delivery } from '@vue-witness/protocol'

export const TYPE_WORDS: Record<AlertType, string> = {
  new: 'New issue',
  returned: 'Returned issue',
  escalated: 'Escalated issue',
  spike: 'Spike',
  release: 'Worse release',
  summary: 'Summary',
  digest: 'Digest',
  'channel-down': 'Channel down',
  notice: 'Notice',
  assignee: 'To the assignee',
  test: 'Test',
}

export interface Outcome {
  words: string
  tone: '' | 'good' | 'warning' | 'danger'
}

const STATE_TONES: Record<AlertState, Outcome['tone']> = {
  waiting: 'warning',
  sent: 'good',
  failed: 'danger',
  cancelled: '',
}

/** An alert reads "sent" only if every channel that it was for has taken it. */
export function outcomeOf({ state, deliveries }: AlertRecord): Outcome {
  const isPartial = state === 'sent' && deliveries.some((delivery) => delivery.state !== 'sent')
  return isPartial ? { words: 'partly sent', tone: 'warning' } : { words: state, tone: STATE_TONES[state] }
}

export function outcomeOfDelivery({ state, reached }: Delivery, alertState: AlertState): Outcome {
  if (state === 'sent') return { words: 'sent', tone: 'good' }
  if (reached > 0) return { words: 'reached some', tone: 'warning' }
  if (state !== 'waiting') return { words: state, tone: 'danger' }
  if (alertState === 'waiting') return { words: 'waiting', tone: 'warning' }
  return { words: 'skipped', tone: alertState === 'cancelled' ? '' : 'danger' }
}
