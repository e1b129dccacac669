import type { Migration } from '../schema.ts'

export const addLastingIssues: Migration = ({ run, id }) =>
  run(
    `drop index variants_by_issue`,
    `create index variants_by_age on variants (issue_id, first_seen)`,
    `create index variants_by_release on variants (issue_id, coalesce(release, ''))`,

    `drop index releases_with_uploads`,
    `create index uploads_by_environment on releases (project, environment, uploaded_at) where uploaded_at is not null`,
    `create index uploads_by_time on releases (project, uploaded_at) where uploaded_at is not null`,
    `create index releases_by_commit on releases (project, substr(name, 1, 7), name)`,

    `drop index artifacts_by_file_name`,
    `create index artifacts_by_file_name on artifacts (file_name, id)`,
    `create index artifacts_by_release on artifacts (release_id, file_name, id)`,

    `create table chores (
      id ${id},
      issue_id bigint not null references issues on delete cascade,
      kind text not null,
      asked bigint not null,
      unique (issue_id, kind)
    )`,
  )
