import type { Migration } from '../schema.ts'

export const addAlertReasons: Migration = ({ run }) =>
  run(
    `alter table alerts add column reason text`,
    `alter table alerts add column retried_at bigint`,
    `alter table deliveries add column reason text`,
    `alter table deliveries add column missed integer not null default 0`,
  )
