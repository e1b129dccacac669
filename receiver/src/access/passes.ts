import { createHmac, randomBytes } from 'node:crypto'
import type { Context } from '../platform/context.ts'
import type { Db } from '../platform/storage/store.ts'
import type { PassKind, PassRow } from '../platform/storage/tables/access.ts'
import { DAY } from '../time/units.ts'

export const LIFETIMES: Record<PassKind, number> = { session: 30 * DAY, link: DAY, invitation: 7 * DAY }

/** A pass is a stored secret that signs someone in: a session, a sign-in link or an invitation. */
export interface Passes {
  /** Gives the new pass's secret. With no member, it stands in for the admin token. */
  grant(tx: Db, kind: PassKind, memberId: number | null, grantedBy?: number): Promise<string>
  /** Only reads. Call it before `spend`, so that a wrong secret never opens a write transaction. */
  find(kind: PassKind, secret: string): Promise<PassRow | undefined>
  /** Deletes a pass. Among concurrent callers, only one gets `true`. */
  spend(tx: Db, pass: PassRow): Promise<boolean>
  expire(): Promise<void>
}

export function createPasses({ store, now }: Context, adminToken: string): Passes {
  // Keyed with the token, so that changing the token ends every pass.
  const digestOf = (secret: string): string => createHmac('sha256', adminToken).update(secret).digest('hex')

  return {
    async grant(tx, kind, memberId, grantedBy) {
      const secret = randomBytes(24).toString('base64url')
      const pass = { digest: digestOf(secret), kind, expires_at: now() + LIFETIMES[kind] }
      await tx
        .insertInto('passes')
        .values({ ...pass, member_id: memberId, granted_by: grantedBy ?? null })
        .execute()
      return secret
    },
    async find(kind, secret) {
      const pass = await store.db
        .selectFrom('passes')
        .selectAll()
        .where('digest', '=', digestOf(secret))
        .executeTakeFirst()
      return pass?.kind === kind && pass.expires_at > now() ? pass : undefined
    },
    async spend(tx, { digest }) {
      const { numDeletedRows } = await tx.deleteFrom('passes').where('digest', '=', digest).executeTakeFirstOrThrow()
      return numDeletedRows > 0
    },
    async expire() {
      await store.write((tx) => tx.deleteFrom('passes').where('expires_at', '<=', now()).execute())
    },
  }
}
