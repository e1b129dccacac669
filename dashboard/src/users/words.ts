import type { KnownUser, StoredReport } from '@vue-witness/protocol'
import type { RouteLocationRaw } from 'vue-router'

export function nameOf({ names, addresses, id, key }: KnownUser): string {
  return names[0] ?? addresses[0] ?? (id === null ? key : `User ${id}`)
}

/** What tells a user from a namesake. */
export function detailsOf(user: KnownUser): string {
  const { id, addresses, names } = user
  const details = [id === null ? 'no id' : `id ${id}`, ...addresses, ...names]
  return details.filter((detail) => detail !== nameOf(user)).join(' · ')
}

export function keyOf(user: StoredReport['user'] | undefined): string | undefined {
  return user?.id ?? user?.email ?? user?.name
}

export function userPage(project: string, idOrAddress: string): RouteLocationRaw {
  return { path: `/users/${encodeURIComponent(idOrAddress)}`, query: { project } }
}
