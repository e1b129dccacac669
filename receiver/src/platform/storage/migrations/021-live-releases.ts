import type { Migration } from '../schema.ts'

export const addLiveReleases: Migration = ({ run, keyed }) =>
  run(
    `alter table releases add column live_at bigint`,
    `alter table releases add column current_at bigint`,
    `alter table releases add column is_adopted integer not null default 0`,
    `alter table releases add column previous text`,
    `alter table releases add column visited_at bigint`,
    `alter table releases add column visits bigint not null default 0`,
    `alter table releases add column sampled_visits double precision not null default 0`,
    `alter table releases add column failed_visits bigint not null default 0`,
    `alter table releases add column worse_at bigint`,
    `create index releases_by_live on releases (project, environment, live_at)`,
    `create index releases_by_current on releases (project, environment, current_at)`,
    `create index releases_by_visit on releases (visited_at)`,

    // Each row with an environment was made by a report, or by an upload that named it. They keep the order that they had.
    `update releases set live_at = (
      select min(created_at) from releases as same
      where same.project = releases.project and same.name = releases.name and same.environment in (releases.environment, '')
    ) where environment <> ''`,
    `update releases set current_at = live_at, is_adopted = 1, previous = (
      select name from releases as earlier
      where earlier.project = releases.project and earlier.environment = releases.environment and earlier.name <> ''
        and earlier.live_at <= releases.live_at and (earlier.live_at < releases.live_at or earlier.id < releases.id)
      order by earlier.live_at desc, earlier.id desc limit 1
    ) where environment <> '' and name <> ''`,

    `create table release_hours (
      release_id bigint not null references releases on delete cascade,
      hour bigint not null,
      visits bigint not null,
      primary key (release_id, hour)
    ) ${keyed}`,
    `create table release_routes (
      release_id bigint not null references releases on delete cascade,
      route text not null,
      visits bigint not null,
      primary key (release_id, route)
    ) ${keyed}`,

    `alter table variants add column visits bigint not null default 0`,
    `alter table variants add column is_return integer not null default 0`,
    `update variants set is_return = 1 where id in (
      select variants.id from issues join variants on issue_id = issues.id and variants.first_seen = returned_at
    )`,

    `drop table stragglers`,
    `alter table contents drop column is_map`,
    `drop index unread_issues_by_title`,
    `drop index unread_issues_by_file`,
    `alter table unread_issues drop column title`,
    `alter table unread_issues drop column file`,
  )
