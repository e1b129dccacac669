import type { Generated } from 'kysely'

/** The `environment` of maps that were uploaded with none. */
export const EVERY_ENVIRONMENT = ''

export interface ReleaseTables {
  /** Made by an upload or by a release's first report, whichever comes first. `name` is empty for "no release". */
  releases: {
    id: Generated<number>
    project: string
    environment: string
    name: string
    created_at: number
    uploaded_at: number | null
    /** The start of the hour of its newest report. */
    reported_at: number | null
  }
}
