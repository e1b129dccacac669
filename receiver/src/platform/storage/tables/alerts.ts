import type { AlertState, AlertType, Delivery, IssueAlertType } from '@vue-witness/protocol'
import type { Generated, Selectable } from 'kysely'

/** Why an alert waits, was cancelled or is no longer tried. `alerts/history/reasons.ts` has the words. */
export type AlertReason =
  | 'other-side'
  | 'recording'
  | 'expired'
  | 'silenced'
  | 'ignored'
  | 'noise'
  | 'resolved'
  | 'recovered'
  | 'told-by-server'
  | 'duplicate'
  | 'channel-gone'
  | 'on-request'

/** Why a channel has not taken an alert. */
export type DeliveryReason = 'busy' | 'paused' | 'unconfirmed' | 'too-slow' | 'recipients' | 'message' | 'down'

export interface AlertTables {
  alerts: {
    id: Generated<number>
    /** The same on every attempt, so that whoever gets the alert twice can tell. */
    uuid: string
    type: AlertType
    state: AlertState
    subject: string
    project: string | null
    environment: string | null
    issue_id: number | null
    report_uuid: string | null
    /** JSON: a spike's figures. */
    rate: string | null
    /** JSON: `wasIgnored`, `isRollback` or `assignment`. */
    triage: string | null
    /** JSON. An issue's alert to the team has none, since late maps can still change the rule that it falls under. */
    audience: string | null
    created_at: number
    /** When the first channel took it. */
    sent_at: number | null
    due_at: number
    reason: AlertReason | null
    /** When a member last asked to send it again. Its time for retries begins anew then. */
    retried_at: number | null
    /** A variant that was mailed without its map, and may prove to be this fault. The alert waits a while for that map. */
    waits_for: number | null
    /** The receiver that is sending it, for as long as the lease is renewed. */
    sender: string | null
    /** By the database's clock. */
    leased_until: number
    /** JSON. An issue's alert has none until a channel takes it, so that it goes with the best frames there are. */
    content: string | null
  }

  deliveries: {
    alert_id: number
    channel: string
    state: Delivery['state']
    attempts: number
    tried_at: number
    error: string | null
    /** JSON: the recipients who have the mail, where others don't. */
    reached: string
    /** How many recipients the server last refused. */
    missed: number
    reason: DeliveryReason | null
  }

  /** Alerts over the hourly limit, until a summary takes them in. */
  held_alerts: { issue_id: number; project: string; environment: string; type: IssueAlertType; held_at: number }

  /** Each issue's last spike. */
  spikes: { issue_id: number; found_at: number }

  /** The health of the channels that have been used. */
  channels: {
    name: string
    last_sent_at: number | null
    down_since: number | null
    error: string | null
    paused_until: number
    /** When a failure of it last became an alert. */
    reported_at: number | null
  }

  /** One row: the period of the next digest. Once it is due it has an end, and variants are marked in order of id. */
  digest_period: { id: number; started_at: number; ends_at: number | null; marked_up_to: Generated<number> }

  /**
   * Each variant's total when the last period ended, and its counts in that period and the one before. Hourly counts
   * would be wrong for any schedule or time zone that is off the hour.
   */
  digested_variants: { variant_id: number; total: number; period_count: number; previous_count: number }
}

export type AlertRow = Selectable<AlertTables['alerts']>
export type DeliveryRow = AlertTables['deliveries']
