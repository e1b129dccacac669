import type { Alert } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import type { Composed } from '../mail/index.ts'

export type ChannelContext = Pick<Context, 'config' | 'log'>

/** An alert on its way to one channel. */
export interface Outgoing extends Composed {
  /** A rule's recipients, in place of the channel's own. */
  to?: string[] | undefined
  /** The recipients who got it on an earlier attempt. */
  reached?: string[]
}

/** A started channel. */
export interface OpenChannel {
  /** `signal` aborts after `timeout` milliseconds, or later once `onHandedOver` has said that a server has the mail. */
  send(outgoing: Outgoing, signal: AbortSignal, timeout: number, onHandedOver: () => void): Promise<unknown>
  close?(): unknown
}

/** An alert as webhooks and files get it: without its HTML. */
export function toJson({ html: _html, ...alert }: Alert): string {
  return JSON.stringify(alert)
}
