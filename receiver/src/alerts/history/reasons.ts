import type { AlertReason, DeliveryRow } from '../../platform/storage/tables/alerts.ts'

// Any reader of an alert sees these words, so they name no host and no recipient.

export const ALERT_REASONS: Record<AlertReason | 'maps' | 'channels' | 'turn' | 'unrecorded', string> = {
  'other-side':
    "It waits a few seconds for the other side's report of the same request, so that one alert tells of both.",
  recording: "It waits a few seconds for the visit's recording, which may show where the bad value came from.",
  maps: 'It waits up to 5 minutes for source maps, which may show that its fault is known already.',
  channels: 'A channel has yet to take it.',
  turn: 'It is being sent, or waits for the alerts before it.',
  expired: 'What it was about is no longer kept.',
  silenced: 'It has no one to go to: a rule silences it, or its assignee has changed.',
  ignored: 'Its issue was ignored before it went.',
  noise: 'Its issue proved to be noise before it went.',
  resolved: 'Its issue was resolved again before it went.',
  recovered: 'The channel was up again before it went.',
  'told-by-server': "The server's issue for the same request tells of this failure.",
  duplicate: 'Its issue proved to be one that another alert tells of.',
  'channel-gone': 'A channel that lacks it has been removed, or the rules no longer send it there.',
  'on-request': 'It was sent on request, so it is not tried again by itself.',
  unrecorded: 'It was no longer needed when its turn came.',
}

const DELIVERY_REASONS = {
  busy: 'The chat takes no more messages for now.',
  paused: 'The channel was down when its turn came.',
  unconfirmed: 'The mail server has the mail, and is slow to confirm it. It may still arrive.',
  'too-slow': "The channel's server did not answer in time.",
  message: 'The channel refused this message.',
  down: 'The channel could not be reached, or did not take it.',
}

export function reasonOfDelivery({ state, reason, reached, missed }: DeliveryRow): string | null {
  if (state === 'sent' || (state === 'waiting' && !reason)) return null
  const count: number = JSON.parse(reached).length
  if (reason === 'recipients')
    return count > 0
      ? `It reached ${count} of ${count + missed} recipients. The mail server refused the rest.`
      : 'It reached no one: the mail server refused every recipient.'
  return `${count > 0 ? 'It reached only some recipients. ' : ''}${DELIVERY_REASONS[reason ?? 'down']}`
}
