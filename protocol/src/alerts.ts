/** `assignee`: a mail to an issue's assignee alone. */
export type AlertType =
  | 'new'
  | 'returned'
  | 'escalated'
  | 'spike'
  | 'release'
  | 'summary'
  | 'digest'
  | 'channel-down'
  | 'notice'
  | 'assignee'
  | 'test'

/**
 * - `waiting`: a channel has yet to take it. Others may have, and `sentAt` then says when.
 * - `sent`: some channel took it. `deliveries` tell whether all did.
 * - `failed`: every channel refused it for good, or stayed down for a week.
 * - `cancelled`: it was no longer needed when its turn came.
 */
export type AlertState = 'waiting' | 'sent' | 'failed' | 'cancelled'

/** How one channel has fared with one alert. */
export interface Delivery {
  channel: string
  /** `waiting` and `failed` are tried while the alert waits; `refused` only on request, or after a restart. */
  state: 'waiting' | 'sent' | 'failed' | 'refused'
  attempts: number
  /** Of the last attempt. */
  time: string
  /** How many recipients have a mail that others lack. */
  reached: number
  /** Why it is not sent, in words that name no host and no recipient. */
  reason: string | null
  /** The same with those names, and how to mend it. Only an admin gets it. */
  error: string | null
}

/** An alert in the receiver's history. */
export interface AlertRecord {
  id: number
  type: AlertType
  state: AlertState
  subject: string
  /** `null` where the alert is not about one project and environment. */
  project: string | null
  environment: string | null
  issueId: number | null
  createdAt: string
  /** When the first channel took it. */
  sentAt: string | null
  nextAttemptAt: string | null
  /** Why it waits or was cancelled, or is no longer tried. */
  reason: string | null
  /** Whether `POST /api/alerts/{id}/retry` has anything to send. */
  canRetry: boolean
  deliveries: Delivery[]
}

/** The answer of `GET /api/alerts`, newest first. */
export interface AlertList {
  alerts: AlertRecord[]
  /** How many alerts are over the hourly limit, and wait for a summary. */
  held: number
  /** The `cursor` of the next page. */
  next: string | null
}

/** The answer of `GET /api/alerts/{id}`. The mail's HTML is at `/api/alerts/{id}/preview`. */
export interface AlertDetails extends AlertRecord {
  /** The mail's plain text, or `null` if its issue expired before it went. */
  text: string | null
  /** The words of its message in each chat that it is for, without the chat's formatting. */
  chats: { channel: string; text: string }[]
}

export const CHAT_TYPES = [
  'slack',
  'dingtalk',
  'discord',
  'feishu',
  'mattermost',
  'teams',
  'telegram',
  'wecom',
] as const

export type ChatType = (typeof CHAT_TYPES)[number]
export type ChannelType = 'email' | 'webhook' | ChatType | 'file' | 'custom'

/** One of the `channels` in the answer of `GET /api/channels`. */
export interface ChannelHealth {
  name: string
  type: ChannelType
  tier: number
  /** Where it delivers, with no secret. */
  target: string
  state: 'unused' | 'up' | 'down'
  /** It is down only for some recipients of its last mail. */
  reachesSome: boolean
  lastSentAt: string | null
  downSince: string | null
  /** Why it is down, and how to mend it. */
  error: string | null
  /** Its newest test, until an alert has been tried since. */
  test: (Delivery & { alertId: number }) | null
}

/** The answer of `POST /api/channels/{name}/test`. */
export interface ChannelTest {
  /** The test in the list of alerts. */
  alertId: number
  isSent: boolean
  /** Why not, and how to mend it. */
  error: string | null
}
