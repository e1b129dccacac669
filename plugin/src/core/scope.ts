import type { Breadcrumb, User } from '@vue-witness/protocol'

/** What reports inherit. A page has one scope, and a server has one for each request. */
export interface Scope {
  user?: User
  tags: Record<string, string>
  breadcrumbs: Breadcrumb[]
}

const MAX_BREADCRUMBS = 50

export function createScope(): Scope {
  return { tags: {}, breadcrumbs: [] }
}

export function remember({ breadcrumbs }: Scope, breadcrumb: Breadcrumb): void {
  if (breadcrumbs.push(breadcrumb) <= MAX_BREADCRUMBS) return
  // The oldest of the commonest type goes, so that polling or a chatty console can't push out routes and clicks.
  const counts: Record<string, number> = {}
  for (const { type } of breadcrumbs) counts[type] = (counts[type] ?? 0) + 1
  const most = Math.max(...Object.values(counts))
  breadcrumbs.splice(
    breadcrumbs.findIndex(({ type }) => counts[type] === most),
    1,
  )
}
