import type { Migration } from '../schema.ts'

export const addRecordings: Migration = ({ run }) =>
  run(
    `alter table reports add column recording text`,
    `create index reports_with_recording on reports (variant_id) where recording is not null`,
  )
