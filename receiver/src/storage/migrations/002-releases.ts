import type { Migration } from '../schema.ts'

export const createReleases: Migration = ({ run, id }) =>
  run(
    `create table releases (
      id ${id},
      project text not null,
      environment text not null,
      name text not null,
      created_at bigint not null,
      uploaded_at bigint,
      reported_at bigint,
      unique (project, environment, name)
    )`,
  )
