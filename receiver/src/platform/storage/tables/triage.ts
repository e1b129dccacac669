import type { HistoryEvent } from '@vue-witness/protocol'
import type { Generated, Selectable } from 'kysely'

export interface TriageTables {
  /** Each issue's notes and changes. */
  history: {
    id: Generated<number>
    issue_id: number
    type: HistoryEvent['type']
    /** JSON: the event's other fields. */
    details: string
    /** The name of the member or token at that time, or `null` for the receiver. */
    actor: string | null
    member_id: number | null
    created_at: number
  }

  /** All the fingerprints of an issue that someone has merged others into, its own included. */
  merged_faults: { project: string; environment: string; fingerprint: string; issue_id: number }

  /** `user_key` is as in `variant_facets`. */
  variant_tags: { variant_id: number; key: string; value: string; count: number; user_key: string | null }
  /** How many values each key has been given, so that a limit is checked without counting them. */
  variant_tag_keys: { variant_id: number; key: string; listed: number }
  /** At most one row: the reports up to this id were stored before tags were counted. */
  uncounted_tags: { up_to: number }

  /**
   * The alerts whose copies must leave each receiver's own files. A row with a project in place of an alert has the
   * receivers delete that project's mail files whose alerts are not in the history.
   */
  withdrawals: { id: Generated<number>; alert_uuid: string | null; project: string | null; created_at: number }
}

export type HistoryRow = Selectable<TriageTables['history']>
export type TagRow = TriageTables['variant_tags']
