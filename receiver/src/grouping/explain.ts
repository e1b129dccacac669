import type { IssueKind } from '@vue-witness/protocol'

export interface Releases {
  /** The release that the page was running. */
  running: string | null
  /** Given for `chunk-load` only. */
  newest: string | null
}

/** What a developer should know about a kind of fault whose stack does not help. */
export function explain(_kind: IssueKind, _releases: Releases): string | null {
  return null
}
