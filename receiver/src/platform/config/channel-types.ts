import type { Alert } from '@vue-witness/protocol'
import type { SmtpOauth2 } from './smtp-oauth2.ts'

export interface ChannelOptions {
  /** An alert goes to a tier only if every channel of the tiers before it fails. Default: 1. */
  tier?: number
  /** The channel is down if it takes longer than this over one alert. Default: 20. */
  timeoutSeconds?: number
}

/** A channel of your own. */
export interface Channel extends ChannelOptions {
  /** Called before the first alert, and again after a failure. */
  start?(): unknown
  /** Called for one alert at a time. Throw or reject to fail. `signal` aborts when the time is up. */
  send(alert: Alert, options: { signal: AbortSignal }): unknown
  /** Called after a failure, and when the receiver stops. */
  close?(): unknown
}

export type BuiltInChannel = ChannelOptions &
  (
    | { type: 'email'; smtpUrl?: string; smtpOauth2?: SmtpOauth2; to?: string | string[]; from?: string }
    | { type: 'webhook'; url: string; secret: string }
    | { type: 'slack' | 'discord' | 'mattermost' | 'teams' | 'wecom'; url: string }
    | { type: 'dingtalk' | 'feishu'; url: string; secret?: string }
    | { type: 'telegram'; url: string; chatId: string | number; threadId?: number }
    | { type: 'file'; path: string }
  )
