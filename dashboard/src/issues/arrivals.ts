import type { IssueSort, ListedIssue } from '@vue-witness/protocol'

function isAbove(issue: ListedIssue, other: ListedIssue, sort: IssueSort): boolean {
  const [rank, otherRank] = [issue, other].map((each) =>
    sort === 'users' ? each.users + (each.anonymousVisits ?? 0) : each[sort],
  )
  return rank === otherRank ? issue.id > other.id : rank! > otherRank!
}

/**
 * Takes in fresh pages without moving any row: known issues change in place, and those that belong below all
 * the rows follow them. The others are left out, since showing them pushes rows down.
 */
export function absorb(rows: ListedIssue[], fresh: ListedIssue[], sort: IssueSort): ListedIssue[] {
  const unseen = new Map(fresh.map((issue) => [issue.id, issue]))
  const updated = rows.map((row) => unseen.get(row.id) ?? row)
  for (const { id } of rows) unseen.delete(id)
  return [...updated, ...[...unseen.values()].filter((issue) => !updated.some((row) => isAbove(issue, row, sort)))]
}

/** The rows keep their order among themselves, even where their counts have since changed it. */
export function insert(rows: ListedIssue[], arrivals: ListedIssue[], sort: IssueSort): ListedIssue[] {
  const result = [...rows]
  for (const issue of arrivals) {
    if (result.some(({ id }) => id === issue.id)) continue
    const index = result.findIndex((row) => isAbove(issue, row, sort))
    result.splice(index < 0 ? result.length : index, 0, issue)
  }
  return result
}
