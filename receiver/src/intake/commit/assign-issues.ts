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

export interface Placing {
  placements: Placement[]
  refusals: Map<Entry, HttpError>
}

/** Decides on the entries of a variant that does not exist yet. */
export type Admit = (entries: Entry[], needs: { isNewIssue: boolean }) => Promise<HttpError | undefined>

/** The entries that share a variant key. The first stands for them all. */
type Alike = Entry[]

/** Finds each entry's variant and issue, and makes those that are new, with no reports yet. */
export async function assignIssues(tx: Db, entries: Entry[], admit: Admit, now: number): Promise<Placing> {
  const byKey = groupBy(entries, ({ analysis }) => analysis.variantKey)
  const variants = await findVariants(tx, [...byKey.keys()])
  const newVariants = [...byKey].filter(([key]) => !variants.has(key)).map(([, alike]) => alike)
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
  const admitted = new Map<Alike, string>()
  const firstOfNewIssue = new Map<string, Entry>()
  for (const alike of newVariants) {
    const fault = faultOf(identityOf(alike[0]!))
    const isNewIssue = !byFault.has(fault) && !firstOfNewIssue.has(fault)
    const refusal = await admit(alike, { isNewIssue })
    if (refusal) for (const entry of alike) refusals.set(entry, refusal)
    else admitted.set(alike, fault)
    if (isNewIssue && !refusal) firstOfNewIssue.set(fault, alike[0]!)
  }
  for (const issue of await addIssues(tx, [...firstOfNewIssue.values()], now)) {
    issues.push(issue)
    byFault.set(faultOf(issue), issue)
  }
  const assignments = [...admitted].map(([alike, fault]) => ({ entry: alike[0]!, issue: byFault.get(fault)! }))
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

async function findIssues(tx: Db, variants: VariantRow[], newVariants: Alike[]): Promise<IssueRow[]> {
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

/** The issues that these faults were merged into, each with the fingerprint that it has `taken` in. */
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

/** Gives the variant for each entry's own key, which in a crowded issue is the one that the rest share. */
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
    const isCrowded =
      analysis.missingMaps.length > 0 &&
      (inRelease(issue.id, head.release).variants++ >= MAX_VARIANTS_PER_RELEASE || today >= MAX_VARIANTS_PER_DAY)
    if (!isCrowded) recent.set(issue.id, today + 1)
    return {
      key: isCrowded ? variantKey(head, analysis.grouping, 'the rest') : analysis.variantKey,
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

/** Late maps may have moved a shared variant to another issue. It stays there with its counts, and gives up its key. */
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
