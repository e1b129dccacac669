import type { StoredReport } from '@vue-witness/protocol'

type User = StoredReport['user'] | undefined

/** What a user is counted by. */
export function userKey(user: User): string | undefined {
  return user?.id ?? user?.email ?? user?.name
}

/** The words that a user is searched by. */
export function userLabel(user: User): string {
  return [user?.id, user?.email, user?.name].filter(Boolean).join(' ')
}
