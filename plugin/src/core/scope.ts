import { MAX_BREADCRUMBS, type Breadcrumb, type User } from '@vue-witness/protocol'

/** What reports inherit. A page has one scope, and a server has one for each request. */
export interface Scope {
  user?: User
  tags: Record<string, string>
  breadcrumbs: Breadcrumb[]
}

/** So many of each type are kept, so that polling or a chatty console can't push out the routes and clicks. */
const MAX_OF_A_TYPE = 20

export function createScope(): Scope {
  return { tags: {}, breadcrumbs: [] }
}

export function remember({ breadcrumbs }: Scope, breadcrumb: Breadcrumb): void {
  breadcrumbs.push(breadcrumb)
  const sameType = breadcrumbs.filter(({ type }) => type === breadcrumb.type)
  if (sameType.length > MAX_OF_A_TYPE) breadcrumbs.splice(breadcrumbs.indexOf(sameType[0]!), 1)
  if (breadcrumbs.length > MAX_BREADCRUMBS) breadcrumbs.shift()
}
