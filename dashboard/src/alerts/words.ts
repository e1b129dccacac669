import type { AlertState, AlertType } from '@vue-witness/protocol'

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
}

export const STATE_TONES: Record<AlertState, string> = {
  waiting: 'warning',
  sent: 'good',
  failed: 'danger',
  cancelled: '',
}
