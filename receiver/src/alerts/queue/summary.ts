import type { IssueAlertType, SummaryAlert } from '@vue-witness/protocol'
import { groupBy } from '../../collections/group-by.ts'
import { groupOf, type EnvironmentGroup } from '../../platform/environments.ts'
import { LEVELS, toIssue } from '../../issues/issue.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { inSteps } from '../../platform/storage/steps.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { HOUR, MINUTE, SECOND } from '../../time/units.ts'
import { isStillRelevant } from '../content.ts'
import { byAudience, type Audience } from '../rules.ts'
import { queueAlert, type AlertContext } from './enqueue.ts'
import { markIssuesTold } from './told.ts'

/** A summary waits for a burst to end, though not for long. */
const QUIET_TIME = 30 * SECOND
const LONGEST_WAIT = 10 * MINUTE
const SUMMARY_INTERVAL = HOUR
const LISTED_ISSUES = 50
const HELD_PER_PAGE = 2000

/** The `environment` of a summary of several. `groupOf` must map each name back to its key, for `hasRecentSummary`. */
const SEVERAL: Record<EnvironmentGroup, string> = {
  production: 'production',
  'like production': 'several production environments',
  other: 'several environments',
}

/** The environments of one project and group that have held alerts. */
interface HeldGroup {
  project: string
  group: EnvironmentGroup
  environments: string[]
}

type Held = IssueRow & { reason: IssueAlertType }

/** Rolls held alerts into one summary an hour for each project, group of environments and audience. */
export async function queueSummaries(context: AlertContext): Promise<void> {
  const { store, now } = context
  if (!(await store.db.selectFrom('held_alerts').select('issue_id').limit(1).executeTakeFirst())) return
  const held = await store.scan
    .selectFrom('held_alerts')
    .select(({ fn }) => ['project', 'environment', fn.min('held_at').as('oldest'), fn.max('held_at').as('newest')])
    .groupBy(['project', 'environment'])
    .execute()
  // A time far ahead is from before the clock was set back, and is not waited for.
  const isOlder = (time: number, age: number): boolean => Math.abs(now() - time) >= age
  for (const rows of groupBy(held, ({ project, environment }) => `${project} ${groupOf(environment)}`).values()) {
    const isDue =
      rows.every(({ newest }) => isOlder(newest, QUIET_TIME)) ||
      rows.some(({ oldest }) => isOlder(oldest, LONGEST_WAIT))
    const environments = rows.map(({ environment }) => environment)
    const due = { project: rows[0]!.project, group: groupOf(environments[0]!), environments }
    if (isDue && !(await hasRecentSummary(store.db, due, now()))) await summarise(context, due)
  }
}

/** Whether the group's last summary is under an hour old, or has yet to go. */
async function hasRecentSummary(db: Db, { project, group }: HeldGroup, now: number): Promise<boolean> {
  const recent = await db
    .selectFrom('alerts')
    .select('environment')
    .where((eb) => eb.and({ project, type: 'summary' }))
    .where((eb) =>
      eb.or([
        eb('created_at', '>', now - SUMMARY_INTERVAL).and('created_at', '<', now + SUMMARY_INTERVAL),
        eb('state', '=', 'waiting').and('sent_at', 'is', null),
      ]),
    )
    .execute()
  return recent.some(({ environment }) => groupOf(environment!) === group)
}

async function summarise(context: AlertContext, due: HeldGroup): Promise<void> {
  const { store, rules, now } = context
  const summaries = new Map<string, [Audience, Tally]>()
  const ids: number[] = []
  for await (const page of readHeld(store.scan, due)) {
    ids.push(...page.map(({ id }) => id))
    const relevant = page.filter((row) => isStillRelevant(row.reason, row))
    for (const [audience, rows] of byAudience(relevant, rules)) {
      const key = JSON.stringify(audience)
      summaries.set(key, [audience, addUp(summaries.get(key)?.[1], rows)])
    }
  }

  async function release(tx: Db, some: number[]): Promise<void> {
    await markIssuesTold(tx, some, now())
    await tx.deleteFrom('held_alerts').where('issue_id', 'in', some).execute()
  }
  const [first, ...rest] = chunks(ids)
  if (!first) return
  const isOurs = await store.write(async (tx, announce) => {
    // Another receiver may have got here first.
    if (await hasRecentSummary(tx, due, now())) return false
    for (const [audience, tally] of summaries.values())
      await queueAlert({ tx, announce, now: now() }, toSummary(due, tally), audience)
    await release(tx, first)
    return true
  })
  // `stopping` is left out, so that a shutdown lets this finish. After a crash, the remaining issues appear in the next
  // summary too.
  if (isOurs) await inSteps({ store }, rest, release)
}

async function* readHeld(scan: Db, { project, environments }: HeldGroup): AsyncGenerator<Held[]> {
  for (let after = 0; ;) {
    const ids = scan
      .selectFrom('held_alerts')
      .select(['issue_id', 'type'])
      .where('project', '=', project)
      .where('environment', 'in', environments)
      .where('issue_id', '>', after)
      .orderBy('issue_id')
      .limit(HELD_PER_PAGE)
    const page = await scan
      .selectFrom(ids.as('held'))
      .innerJoin('issues', 'issues.id', 'held.issue_id')
      .selectAll('issues')
      .select('held.type as reason')
      .orderBy('issues.id')
      .execute()
    yield page
    if (page.length < HELD_PER_PAGE) return
    after = page.at(-1)!.id
  }
}

interface Tally {
  issueCount: number
  reportCount: number
  /** The most severe and frequent. */
  listed: Held[]
}

function addUp(before: Tally | undefined, rows: Held[]): Tally {
  const listed = [...(before?.listed ?? []), ...rows].sort(
    (one, other) =>
      LEVELS.indexOf(one.level) - LEVELS.indexOf(other.level) || other.count - one.count || one.id - other.id,
  )
  return {
    issueCount: (before?.issueCount ?? 0) + rows.length,
    reportCount: rows.reduce((sum, { count }) => sum + count, before?.reportCount ?? 0),
    listed: listed.slice(0, LISTED_ISSUES),
  }
}

function toSummary({ project, group, environments }: HeldGroup, { listed, ...counts }: Tally): SummaryAlert {
  const issues = listed.map((row) => ({ reason: row.reason, issue: toIssue(row) }))
  const isSeveral = environments.length > 1
  const environment = isSeveral ? SEVERAL[group] : environments[0]!
  return { type: 'summary', project, environment, ...(isSeveral && { isSeveral }), ...counts, issues }
}
