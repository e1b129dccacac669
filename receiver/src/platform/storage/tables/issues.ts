import type { IssueKind, IssueStatus, Level, NoiseKind } from '@vue-witness/protocol'
import type { Generated, Selectable } from 'kysely'

export type Facet = 'browser' | 'os' | 'page'

/** Every time here is a time of arrival, by the receiver's clock. */
export interface IssueTables {
  issues: {
    id: Generated<number>
    project: string
    environment: string
    fingerprint: string
    grouping_version: number
    kind: IssueKind
    /** Set until it has a report that is not noise. */
    noise: NoiseKind | null
    title: string
    /** Of the newest report that had one, while the issue's place has stayed the same. */
    finding: string | null
    /** The most severe level among its reports. */
    level: Level
    status: IssueStatus
    file: string | null
    line: number | null
    function: string | null
    count: number
    users: number
    anonymous_visits: Generated<number>
    first_seen: number
    last_seen: number
    first_release: string | null
    last_release: string | null
    /** This and `fixed_in` are kept after a return, since late maps may show that the report was of another fault. */
    resolved_at: number | null
    /** While resolved: reports from releases older than this one don't reopen it. */
    fixed_in: string | null
    /**
     * 1 if the fix is in the release after `fixed_in`, so that reports from `fixed_in` itself don't reopen it either.
     */
    fixed_in_next: Generated<number>
    /** While ignored: the time at which it opens again. */
    ignored_until: number | null
    /** While ignored: how many further reports open it again. */
    ignored_for: number | null
    /** A mail address, in lower case. */
    assignee: string | null
    /** When it last came back after being resolved, or ignored for a while. */
    returned_at: number | null
    stored_reports: number
  }

  /**
   * Alias keys, by which the current grouping rules find an issue that older rules made. A guessed key is used only
   * once.
   */
  likenesses: { key: string; issue_id: number; is_guess: number }
  /** The issues whose alias keys in `likenesses` have yet to be made, most recently seen first. */
  unread_issues: {
    id: Generated<number>
    issue_id: number
    is_of_first_rules: Generated<number>
  }

  /** At most one row: the reports up to this id were stored before there were findings, and are yet to get theirs. */
  finding_backlog: { up_to: number }

  /** Where the ids of merged issues lead, since mails still link to them. */
  merged_issues: { id: number; issue_id: number }

  /**
   * The reports of one issue and release that are sure to stay together when maps arrive late. Counts hang on
   * variants, so regrouping moves a variant and stays exact, although most reports themselves are not kept.
   */
  variants: {
    id: Generated<number>
    key: string
    issue_id: number
    release: string | null
    /** Its reports alert no one, whatever the issue's others do. */
    noise: NoiseKind | null
    /** The most severe level among its reports. */
    level: Level
    count: number
    first_seen: number
    last_seen: number
    /** When the last alert that showed one of its reports to the team was queued. */
    told_at: number | null
    /** When a member last set the status of its issue, or merged it, with this variant standing for the issue. */
    decided_at: number | null
    /** 1 if it stood for its issue in a member's merge. Late maps leave it in the merged issue. */
    is_merged: Generated<number>
    /** The visits that met it. */
    visits: Generated<number>
    /** Those that had no user when they first met it. Unlike `visits`, these are counted for noise too. */
    anonymous_visits: Generated<number>
    /** 1 if one of its reports brought a resolved issue back. */
    is_return: Generated<number>
  }
  variant_hours: { variant_id: number; hour: number; count: number }
  /**
   * Past a limit on distinct values, the rest are counted under `(other)`. `user_key` is set for as long as one user has
   * sent all of a page's reports, so that the page is erased with them.
   */
  variant_facets: { variant_id: number; facet: Facet; value: string; count: number; user_key: string | null }

  /** Work on large issues that is deferred to the background. `asked` counts how often it has been requested. */
  chores: { id: Generated<number>; issue_id: number; kind: 'users' | 'sample'; asked: number }

  /** Each issue's sample of whole reports. `id` gives their order, and `uuid` is the id that the API shows. */
  reports: {
    id: Generated<number>
    project: string
    uuid: string
    variant_id: number
    received_at: number
    /** 1 for a variant's first reports and those with a recording, which newer ones never push out. */
    pinned: number
    /** The project's map generation when a script of this report was last found to have no map. */
    awaiting_maps_since: number | null
    body: string
    diagnosis: string
    user_key: string | null
    /** The report's `time`. It is sure to be set only where `user_key` is. */
    occurred_at: number | null
    /** JSON. An issue has one for each release, which goes wherever its report goes. */
    recording: string | null
  }

  /** What changed in the release in which an issue began, or returned at `since`. */
  issue_changes: {
    issue_id: number
    since: number
    /** The project's map generation when it was worked out. */
    generation: number
    /**
     * JSON: the change, the prop mismatch, the leads and the release compared with. Older rows hold a `Change` alone, or `null`.
     */
    content: string | null
  }

  /**
   * The server's and the page's report of a failed request, kept for a day to pair them. `failure` is the server
   * report's id.
   */
  sides: { failure: string; is_server: number; variant_id: number; report_uuid: string; received_at: number }
  /** The pairs of variants that `sides` has matched. */
  variant_links: { server_variant_id: number; page_variant_id: number }

  /** The ids that have been counted, so that a resend is not. `user_id` is a row of `users`, which may be gone. */
  receipts: { uuid: string; project: string; received_at: number; user_id: number | null }

  /** Scripts for which reports found no map. `release` is empty where they named none. */
  missing_maps: {
    project: string
    environment: string
    release: string
    script: string
    count: number
    last_seen: number
  }

  map_generations: {
    project: string
    /** Goes up whenever a project's maps change. */
    generation: number
    /** The reports up to this id have been checked against this generation's maps. */
    checked_up_to: Generated<number>
  }

  /** One row, rewritten to prove that the database takes writes. */
  health: { id: number; checked_at: number }
}

export type IssueRow = Selectable<IssueTables['issues']>
export type DeferredTaskRow = Selectable<IssueTables['chores']>
export type VariantRow = Selectable<IssueTables['variants']>
