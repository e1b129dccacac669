import { Cron } from 'croner'
import { sql } from 'kysely'
import { untilDone, type Progress } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { DAY } from '../../time/units.ts'
import { queueAlert, type AlertContext } from '../queue/enqueue.ts'
import { collectDigests } from './collect.ts'

const VARIANTS_PER_PIECE = 500

/** When the first digest after `time` is due. A time of day that the clocks skip or repeat is due once. */
export function nextDigestTime(schedule: string, timeZone: string | undefined, time: number): number {
  const cron = new Cron(schedule, { timezone: timeZone, fixedTimeRule: 'no-wildcard' })
  return cron.nextRun(new Date(time))?.getTime() ?? Infinity
}

export async function periodStart(db: Db): Promise<number | undefined> {
  return (await readPeriod(db))?.started_at
}

function readPeriod(db: Db) {
  return db.selectFrom('digest_period').selectAll().executeTakeFirst()
}

/**
 * Ends the period and queues its digests, if they are due. Missed digests merge into one longer period. Progress is
 * stored in `digest_period`, so any receiver can resume it, and a crash neither loses nor doubles a report.
 */
export async function queueDigests(context: AlertContext): Promise<void> {
  const { store, config, rules, now } = context
  const period = await readPeriod(store.db)
  if (!period) return void (await store.write((tx) => beginFirstPeriod(tx, now())))
  const from = period.started_at
  // The clock has been set back, and the period would not end until it had caught up.
  if (from > now() + DAY && period.ends_at === null)
    return void (await store.write((tx) => tx.updateTable('digest_period').set({ started_at: now() }).execute()))
  if (period.ends_at === null && (!config.digest || nextDigestTime(config.digest, config.timeZone, from) > now()))
    return

  await untilDone(context, (tx) => markSome(tx, from, now()))
  const ended = await readPeriod(store.db)
  if (context.stopping?.aborted || ended?.started_at !== from) return
  const to = ended.ends_at!
  const digests = await collectDigests(store.jobScan, rules, { from, to, state: 'ended' })

  await store.write(async (tx, announce) => {
    // Another receiver may have got here first.
    if ((await periodStart(tx)) !== from) return
    for (const [audience, digest] of digests) await queueAlert({ tx, announce, now: now() }, digest, audience)
    await tx.updateTable('digest_period').set({ started_at: to, ends_at: null, marked_up_to: 0 }).execute()
  })
}

function beginFirstPeriod(tx: Db, now: number): Promise<unknown> {
  return tx
    .insertInto('digest_period')
    .values({ id: 1, started_at: now })
    .onConflict((conflict) => conflict.doNothing())
    .execute()
}

/**
 * Records the counts of the next batch of variants. A report that arrives during this job falls in the ending period if
 * its variant is not recorded yet, and otherwise in the next.
 */
async function markSome(tx: Db, from: number, now: number): Promise<Progress> {
  const period = await readPeriod(tx)
  if (period?.started_at !== from) return
  const after = period.marked_up_to
  const last = await tx
    .selectFrom('variants')
    .select('id')
    .where('id', '>', after)
    .orderBy('id')
    .limit(1)
    .offset(VARIANTS_PER_PIECE - 1)
    .executeTakeFirst()
  const upTo = last?.id ?? Number.MAX_SAFE_INTEGER
  await sql`
    insert into digested_variants (variant_id, total, period_count, previous_count)
    select id, count, count - coalesce(total, 0), coalesce(period_count, 0)
    from variants left join digested_variants on variant_id = id and variant_id > ${after} and variant_id <= ${upTo}
    where id > ${after} and id <= ${upTo} and (count > coalesce(total, 0) or period_count > 0 or previous_count > 0)
    on conflict (variant_id) do update
    set total = excluded.total, period_count = excluded.period_count, previous_count = excluded.previous_count
  `.execute(tx)
  await tx
    .updateTable('digest_period')
    .set({ ends_at: period.ends_at ?? now, marked_up_to: upTo })
    .execute()
  if (last) return 'more'
}
