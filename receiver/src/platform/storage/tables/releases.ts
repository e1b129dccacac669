import type { ContentKind } from '@vue-witness/protocol'
import type { Generated, Selectable } from 'kysely'

/** The `environment` of maps that were uploaded with none. */
export const EVERY_ENVIRONMENT = ''

export interface ReleaseTables {
  /** Made by an upload, a visit or a report, whichever comes first. `name` is empty for "no release". */
  releases: {
    id: Generated<number>
    project: string
    environment: string
    name: string
    created_at: number
    uploaded_at: number | null
    /** The start of the hour of its newest report. */
    reported_at: number | null
    /** When its maps were deleted or expired. The row stays for its place in the order, and is listed again once in use. */
    removed_at: number | null
    /** When it was first known to be in use. Until then it is only a build. */
    live_at: number | null
    /** When it last became the release that people get. The latest in an environment is the live one. */
    current_at: number | null
    /** 1 once it has had all the traffic, so that going back from it is a rollback. */
    is_adopted: Generated<number>
    /** The name of the release that was live before it. */
    previous: string | null
    /** The start of the hour of its newest visit. */
    visited_at: number | null
    visits: Generated<number>
    /** The visits whose errors were sent, going by the client's `sampleRate`. `failed_visits` are among these. */
    sampled_visits: Generated<number>
    failed_visits: Generated<number>
    /** When it was found to be worse than `previous`. */
    worse_at: number | null
  }
  release_hours: { release_id: number; hour: number; visits: number }
  /** The visits that saw each route pattern. */
  release_routes: { release_id: number; route: string; visits: number }
  /** Scripts and maps, each stored once however many releases hold it. */
  contents: {
    hash: string
    /** Before compression. */
    size: number
    uploaded_at: number
    gzipped: Buffer
  }
  /** The contents that a project has sent, until an upload of that project names them. */
  pending_contents: { hash: string; project: string; kind: ContentKind; uploaded_at: number }
  artifacts: {
    id: Generated<number>
    release_id: number
    path: string
    output_folder: string
    /** `path` with no folder and no query. */
    file_name: string
    debug_id: string | null
    script_hash: string
    map_hash: string
    /** `SourceHints`, as JSON. */
    hints: string
    uploaded_at: number
    /** The start of the hour in which it last resolved a report, whichever release the report named. */
    used_at: number | null
  }
  /**
   * Chunks of an upload that is sent in many requests. `hash` is derived from the sender and the SHA-1 of the
   * decompressed bytes, and `size` is their length.
   */
  upload_chunks: { hash: string; size: number; uploaded_at: number; gzipped: Buffer }
}

export type ReleaseRow = Selectable<ReleaseTables['releases']>
