import type { Generated, Selectable } from 'kysely'

/** Every `user_key` is the result of `userKey`, and means one person only within a project. */
export interface UserTables {
  /**
   * Each combination of id, address and name that a user was reported with. Which keys are one person is worked out
   * from these rows when it is asked, so the order of arrival can't matter.
   */
  users: {
    id: Generated<number>
    project: string
    user_key: string
    /** As the app spelt it. */
    app_id: string | null
    /** Spelt as a key. */
    address: string | null
    name: string | null
  }

  /** Who has met a variant. `last_seen` can be a minute behind. */
  variant_users: { variant_id: number; user_key: string; last_seen: number }

  /** Each user's latest report of a variant, of those that are in no sample. Its frames are resolved when it is read. */
  latest_reports: {
    id: Generated<number>
    project: string
    user_key: string
    variant_id: number
    uuid: string
    received_at: number
    /** The report's `time`. */
    occurred_at: number
    body: string
  }

  /** The users from before `users`, until an upgrade has read them. `label` joins the id, address and name. */
  unread_users: { id: Generated<number>; project: string; user_key: string; label: string }
  /** At most one row: the reports above this id have yet to get their `user_key`. */
  unread_reports: { above: number }
}

export type UserRow = Selectable<UserTables['users']>
