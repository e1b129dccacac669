import type { IssueStatus } from '@vue-witness/protocol'
import { groupBy } from '../collections/group-by.ts'
import { idsOf } from '../platform/storage/steps.ts'
import type { Db } from '../platform/storage/store.ts'
import type { IssueRow } from '../platform/storage/tables/issues.ts'
import { createResolutions, type FixChoice } from './fix/resolution.ts'
import { shownVariants } from './shown.ts'

export const UNRESOLVED = { resolved_at: null, fixed_in: null, fixed_in_next: 0 } as const
export const NOT_IGNORED = { ignored_until: null, ignored_for: null } as const

export interface StatusChange extends FixChoice {
  status: IssueStatus
  /** When an ignored issue opens again: at a time, or after so many further reports. */
  until?: { time?: number | null | undefined; count?: number | null | undefined } | null | undefined
}

/** Gives the issues as they are afterwards. An unchanged issue is returned as the same object. */
export async function setStatus(
  tx: Db,
  issues: IssueRow[],
  { status, fixedIn, fixedInNext = false, until }: StatusChange,
  now: number,
): Promise<IssueRow[]> {
  const limits = { ignored_until: until?.time ?? null, ignored_for: until?.count ?? null }
  // Resolving again must not move the fix to a newer release.
  const isUnchanged = (issue: IssueRow): boolean =>
    issue.status === status &&
    fixedIn === undefined &&
    fixedInNext !== true &&
    issue.ignored_until === limits.ignored_until &&
    issue.ignored_for === limits.ignored_for
  const changing = issues.filter((issue) => !isUnchanged(issue))
  const changed = new Map<number, IssueRow>()
  for (const ofPlace of groupBy(changing, ({ project, environment }) => `${project} ${environment}`).values()) {
    const resolutionOf = status === 'resolved' && (await createResolutions(tx, ofPlace[0]!, { fixedIn, fixedInNext }))
    const columns = new Map<IssueRow, Partial<IssueRow>>()
    for (const issue of ofPlace) {
      const resolution = resolutionOf ? { resolved_at: now, ...(await resolutionOf(issue)) } : UNRESOLVED
      const isAwaited = issue.status === status && issue.fixed_in_next && resolution.fixed_in_next
      if (!isAwaited || issue.fixed_in !== resolution.fixed_in) columns.set(issue, { status, ...resolution, ...limits })
    }
    const updated = [...columns.keys()]
    if (updated.length === 0) continue
    for (const same of groupBy(updated, (issue) => JSON.stringify(columns.get(issue))).values())
      await tx.updateTable('issues').set(columns.get(same[0]!)!).where('id', 'in', idsOf(same)).execute()
    await markDecided(tx, idsOf(updated), now)
    for (const issue of updated) changed.set(issue.id, { ...issue, ...columns.get(issue) })
  }
  return issues.map((issue) => changed.get(issue.id) ?? issue)
}

/** Late maps give a status to the fault that it was set for. */
export async function markDecided(tx: Db, issueIds: number[], now: number): Promise<void> {
  await tx.updateTable('variants').set({ decided_at: now }).where('id', 'in', shownVariants(tx, issueIds)).execute()
}
