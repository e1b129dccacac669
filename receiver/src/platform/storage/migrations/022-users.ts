import type { Migration } from '../schema.ts'

export const addUsers: Migration = ({ run, id }) =>
  run(
    `create table users (
      id ${id},
      project text not null,
      user_key text not null,
      app_id text,
      address text,
      name text
    )`,
    `create index users_by_key on users (user_key, project)`,
    `create index users_by_address on users (address, project, user_key) where address is not null`,

    `create table latest_reports (
      id ${id},
      project text not null,
      user_key text not null,
      variant_id bigint not null references variants on delete cascade,
      uuid text not null,
      received_at bigint not null,
      occurred_at bigint not null,
      body text not null,
      unique (user_key, variant_id)
    )`,
    `create index latest_reports_by_variant on latest_reports (variant_id)`,
    `create index latest_reports_by_uuid on latest_reports (uuid)`,
    `create index latest_reports_by_age on latest_reports (received_at)`,

    `alter table reports add column user_key text`,
    `alter table reports add column occurred_at bigint`,
    `create index reports_by_user on reports (user_key, project, occurred_at) where user_key is not null`,
    `alter table receipts add column user_id bigint`,
    `alter table variant_facets add column user_key text`,
    `alter table variant_tags add column user_key text`,
    `alter table variants add column anonymous_visits bigint not null default 0`,
    `alter table issues add column anonymous_visits bigint not null default 0`,

    `create table unread_users (id ${id}, project text not null, user_key text not null, label text not null)`,
    `insert into unread_users (project, user_key, label)
      select project, user_key, label from variant_users
      join variants on variants.id = variant_id join issues on issues.id = issue_id
      group by project, user_key, label order by max(variant_users.last_seen)`,
    `alter table variant_users drop column label`,
    `create table unread_reports (above bigint primary key)`,
    `insert into unread_reports select 0 from reports limit 1`,
  )
