import { groupBy } from '../../collections/group-by.ts'
import { describeIssue } from '../../issues/identity.ts'
import type { HttpError } from '../../platform/http/errors.ts'
import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueRow, VariantRow } from '../../platform/storage/tables/issues.ts'
import { DAY } from '../../time/units.ts'
import { variantKey } from '../analyse/analysis.ts'
import type { Entry, Placement } from './entry.ts'
import { countInReleases } from './in-release.ts'

// Past either limit, an issue's further unmapped stacks share a variant in each release, and late maps move them as one.
const MAX_VARIANTS_PER_RELEASE = 100
const MAX_VARIANTS_PER_DAY = 1000

export interface Assigned {
  placements: Placement[]
  refusals: Map<Entry, HttpError>
}

/** Checks the entries of a new variant against the quotas and the disk limit, and gives the refusal if there is one. */
export type Admit = (entries: Entry[], needs: { isNewIssue: boolean }) => Promise<HttpError | undefined>

/** The entries that share a variant key. The first stands for them all. */
type VariantGroup = Entry[]

/** Finds each entry's variant and issue, and makes those that are new, with no reports yet. */
export async function assignIssues(tx: Db, entries: Entry[], admit: Admit, now: number): Promise<Assigned> {
  const byKey = groupBy(entries, ({ analysis }) => analysis.variantKey)
  const variants = await findVariants(tx, [...byKey.keys()])
  const newVariants = [...byKey].filter(([key]) => !variants.has(key)).map(([, group]) => group)
  const issues = await findIssues(tx, [...variants.values()], newVariants)
  const byFault = new Map(newVariants.length > 0 ? issues.map((issue) => [faultOf(issue), issue]) : [])
  const withoutIssue = newVariants
    .map(([first]) => identityOf(first!))
    .filter((identity) => !byFault.has(faultOf(identity)))
  for (const { taken, ...issue } of await findMerged(tx, withoutIssue)) {
    issues.push(issue)
    byFault.set(faultOf({ ...issue, fingerprint: taken }), issue)
  }

  const refusals = new Map<Entry, HttpError>()
  const admitted = new Map<VariantGroup, string>()
  const firstOfNewIssue = new Map<string, Entry>()
  for (const group of newVariants) {
    const fault = faultOf(identityOf(group[0]!))
    const isNewIssue = !byFault.has(fault) && !firstOfNewIssue.has(fault)
    const refusal = await admit(group, { isNewIssue })
    if (refusal) for (const entry of group) refusals.set(entry, refusal)
    else admitted.set(group, fault)
    if (isNewIssue && !refusal) firstOfNewIssue.set(fault, group[0]!)
  }
  for (const issue of await addIssues(tx, [...firstOfNewIssue.values()], now)) {
    issues.push(issue)
    byFault.set(faultOf(issue), issue)
  }
  const assignments = [...admitted].map(([group, fault]) => ({ entry: group[0]!, issue: byFault.get(fault)! }))
  for (const [key, variant] of await addVariants(tx, assignments, now)) variants.set(key, variant)

  const byId = new Map(issues.map((issue) => [issue.id, issue]))
  const placed = entries.filter((entry) => !refusals.has(entry))
  const byVariant = groupBy(placed, ({ analysis }) => variants.get(analysis.variantKey)!)
  return {
    placements: [...byVariant].map(([variant, entries]) => ({ issue: byId.get(variant.issue_id)!, variant, entries })),
    refusals,
  }
}

type Identity = Pick<IssueRow, 'project' | 'environment' | 'fingerprint'>

function identityOf({ report: { head }, analysis }: Entry): Identity {
  return { project: head.project, environment: head.environment, fingerprint: analysis.grouping.fingerprint }
}

function faultOf({ project, environment, fingerprint }: Identity): string {
  return `${project}\0${environment}\0${fingerprint}`
}

async function findVariants(tx: Db, keys: string[]): Promise<Map<string, VariantRow>> {
  const rows = await withValues<VariantRow>(
    tx,
    keys.map((key) => [key]),
    (values) => `select * from variants where key in (${values})`,
  )
  return new Map(rows.map((variant) => [variant.key, variant]))
}

async function findIssues(tx: Db, variants: VariantRow[], newVariants: VariantGroup[]): Promise<IssueRow[]> {
  const ofVariants = await withValues<IssueRow>(
    tx,
    variants.map((variant) => [variant.issue_id]),
    (values) => `select * from issues where id in (${values})`,
  )
  const ofNewVariants = await withValues<IssueRow>(
    tx,
    newVariants.map(([first]) => Object.values(identityOf(first!))),
    (values) => `
      select issues.* from (${values}) as wanted cross join issues
      where project = column1 and environment = column2 and fingerprint = column3`,
  )
  return [...ofVariants, ...ofNewVariants]
}

/** The issues that these faults were merged into. `taken` is the fingerprint of the merged fault. */
function findMerged(tx: Db, faults: Identity[]): Promise<(IssueRow & { taken: string })[]> {
  return withValues(
    tx,
    faults.map((identity) => Object.values(identity)),
    (values) => `
      select issues.*, column3 as taken from (${values}) as wanted cross join merged_faults as merged cross join issues
      where merged.project = column1 and merged.environment = column2 and merged.fingerprint = column3
        and issues.id = issue_id`,
  )
}

function addIssues(tx: Db, firstOfNewIssue: Entry[], now: number): Promise<IssueRow[]> {
  const rows = firstOfNewIssue.map(({ report: { head }, analysis: { grouping } }) => ({
    project: head.project,
    environment: head.environment,
    noise: grouping.noise,
    level: head.level,
    status: 'open' as const,
    count: 0,
    users: 0,
    stored_reports: 0,
    first_seen: now,
    last_seen: now,
    first_release: head.release,
    last_release: head.release,
    ...describeIssue(grouping),
  }))
  return insertRows(tx, 'issues', rows, 'returning *')
}

/**
 * Inserts the new variants, and gives them by each entry's key. Past an issue's limits, entries get its overflow
 * variant.
 */
async function addVariants(
  tx: Db,
  assignments: { entry: Entry; issue: IssueRow }[],
  now: number,
): Promise<[string, VariantRow][]> {
  const earlier = assignments.filter(({ entry, issue }) => issue.count > 0 && entry.analysis.missingMaps.length > 0)
  const inRelease = await countInReleases(
    tx,
    earlier.map(({ entry, issue }) => [issue.id, entry.report.head.release]),
  )
  const recent = await countRecentVariants(tx, new Set(earlier.map(({ issue }) => issue.id)), now)
  const rows = assignments.map(({ entry: { report, analysis }, issue }) => {
    const { head } = report
    const today = recent.get(issue.id) ?? 0
    const isOverLimit =
      analysis.missingMaps.length > 0 &&
      (inRelease(issue.id, head.release).variants++ >= MAX_VARIANTS_PER_RELEASE || today >= MAX_VARIANTS_PER_DAY)
    if (!isOverLimit) recent.set(issue.id, today + 1)
    return {
      key: isOverLimit ? variantKey(head, analysis.grouping, 'the rest') : analysis.variantKey,
      issue_id: issue.id,
      release: head.release,
      noise: analysis.grouping.noise,
      level: head.level,
      count: 0,
      first_seen: now,
      last_seen: now,
    }
  })
  await releaseKeys(
    tx,
    rows.filter(({ key }, index) => key !== assignments[index]!.entry.analysis.variantKey),
  )
  const written = await insertRows<'variants', VariantRow>(
    tx,
    'variants',
    [...new Map(rows.map((row) => [row.key, row])).values()],
    'on conflict (key) do update set key = excluded.key returning *',
  )
  const byKey = new Map(written.map((variant) => [variant.key, variant]))
  return assignments.map(({ entry }, index) => [entry.analysis.variantKey, byKey.get(rows[index]!.key)!])
}

/**
 * Late maps may have moved an overflow variant to another issue. Rename its key, so that a new one can be made here.
 */
async function releaseKeys(tx: Db, wanted: Pick<VariantRow, 'key' | 'issue_id'>[]): Promise<void> {
  await withValues(
    tx,
    [...new Map(wanted.map(({ key, issue_id }) => [key, issue_id]))],
    (values) => `
      update variants set key = key || ' ' || id from (${values}) as wanted where key = column1 and issue_id <> column2`,
  )
}

/** By issue id: the variants gained within a day, up to their limit. */
async function countRecentVariants(tx: Db, issueIds: Set<number>, now: number): Promise<Map<number, number>> {
  const rows = await withValues<{ id: number; recent: number }>(
    tx,
    [...issueIds].map((id) => [id, now - DAY]),
    (values) => `
      with wanted (id, since) as (${values})
      select id, (select count(*) from (
        select 1 from variants where issue_id = wanted.id and first_seen > since limit ${MAX_VARIANTS_PER_DAY}
      ) as gained) as recent from wanted`,
  )
  return new Map(rows.map(({ id, recent }) => [id, recent]))
}
