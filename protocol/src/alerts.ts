/** `assignee`: a mail to an issue's assignee alone. */
export type AlertType =
  'new' | 'returned' | 'escalated' | 'spike' | 'release' | 'summary' | 'digest' | 'channel-down' | 'notice' | 'assignee'

/**
 * - `waiting`: a channel has yet to take it. Others may have, and `sentAt` then says when.
 * - `failed`: every channel refused it for good, or stayed down for a week.
 * - `cancelled`: its issue was ignored or merged, or its channel recovered, before it went.
 */
export type AlertState = 'waiting' | 'sent' | 'failed' | 'cancelled'

/** How one channel has fared with one alert. */
export interface Delivery {
  channel: string
  /** `failed` is tried again; `refused` only after a restart. */
  state: 'sent' | 'failed' | 'refused'
  attempts: number
  /** Of the last attempt. */
  time: string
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
  lastSentAt: string | null
  downSince: string | null
  /** Why it is down, and how to mend it. */
  error: string | null
}

/** The answer of `POST /api/channels/{name}/test`. */
export interface ChannelTest {
  isSent: boolean
  /** Why not, and how to mend it. */
  error: string | null
}
