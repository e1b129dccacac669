import { sql } from 'kysely'
import { chunks } from '../../platform/storage/chunks.ts'
import { inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import { DAY, HOUR, startOfHour } from '../../time/units.ts'
import { queueIssueAlerts, type AlertContext, type AlertEvent } from './enqueue.ts'

const MIN_REPORTS = 50
const TIMES_AVERAGE = 10
/** Keeps a daily or weekly peak from counting as a spike. */
const TIMES_BUSIEST = 2
const BASELINE_PERIOD = 7 * DAY
/** After a spike or a return, the team already knows. */
const QUIET_TIME = 6 * HOUR
/** A younger issue has no baseline yet. */
const MIN_ISSUE_AGE = HOUR
const SPIKES_PER_PIECE = 20

interface Rates {
  id: number
  peak: number
  total: number
  first_seen: number
}

/** Alerts on the issues whose count for this hour or the last is far above that of their own hours before. */
export async function queueSpikes(context: AlertContext): Promise<void> {
  const { store, now } = context
  const recent = startOfHour(now()) - HOUR
  const peaks = await findPeaks(store.jobScan, recent, now())
  const averageOf = ({ total, first_seen }: Rates): number =>
    total / (Math.min(BASELINE_PERIOD, recent - first_seen) / HOUR)
  const found = peaks.filter((rates) => rates.peak >= averageOf(rates) * TIMES_AVERAGE)

  await inSteps(context, chunks(found, SPIKES_PER_PIECE), async (tx, some, announce) => {
    const fresh: AlertEvent[] = []
    for (const rates of some) {
      // It may have been merged away since.
      const issue = await tx.selectFrom('issues').selectAll().where('id', '=', rates.id).executeTakeFirst()
      if (!issue || !(await noteSpike(tx, issue.id, now()))) continue
      fresh.push({ type: 'spike', issue, rate: { count: rates.peak, usual: Math.round(averageOf(rates) * 10) / 10 } })
    }
    await queueIssueAlerts(context, { tx, announce, now: now() }, fresh)
  })
}

/** The issues whose recent peak is far above their busiest hour before. `cross join` fixes SQLite's join order. */
async function findPeaks(scan: Db, recent: number, now: number): Promise<Rates[]> {
  const { rows } = await sql<Rates>`
    with lately as (
      select issue_id, sum(variant_hours.count) as count from variant_hours cross join variants
      where hour >= ${recent} and hour <= ${now + HOUR} and variants.id = variant_id and noise is null
      group by hour, issue_id
      having sum(variant_hours.count) >= ${MIN_REPORTS}
    ), busy as (
      select issues.id, first_seen, max(lately.count) as peak
      from lately join issues on issues.id = lately.issue_id left join spikes on spikes.issue_id = issues.id
      where status = 'open' and noise is null and level in ('fatal', 'error')
        and first_seen <= ${recent - MIN_ISSUE_AGE}
        and coalesce(found_at, 0) < ${now - QUIET_TIME} and coalesce(returned_at, 0) < ${now - QUIET_TIME}
      group by issues.id
    ), earlier as (
      select issue_id, sum(variant_hours.count) as count from busy cross join variants cross join variant_hours
      where issue_id = busy.id and noise is null and variant_id = variants.id
        and hour >= ${recent - BASELINE_PERIOD} and hour < ${recent}
      group by issue_id, hour
    )
    select id, first_seen, peak, coalesce(sum(count), 0) as total from busy left join earlier on issue_id = id
    group by id, first_seen, peak
    having peak >= coalesce(max(count), 0) * ${TIMES_BUSIEST}
    order by id`.execute(scan)
  return rows
}

/** False if another receiver got there first. */
async function noteSpike(tx: Db, issueId: number, now: number): Promise<boolean> {
  const noted = await tx
    .insertInto('spikes')
    .values({ issue_id: issueId, found_at: now })
    .onConflict((conflict) =>
      conflict
        .column('issue_id')
        .doUpdateSet({ found_at: now })
        .where('spikes.found_at', '<', now - QUIET_TIME),
    )
    .returning('issue_id')
    .executeTakeFirst()
  return noted !== undefined
}
