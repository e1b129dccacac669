import type { Context } from '../../platform/context.ts'
import { networkOf, senderAt } from '../../platform/http/address.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { createRateLimit } from '../../platform/http/rate-limit.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { MemberRow } from '../../platform/storage/tables/access.ts'
import { MINUTE } from '../../time/units.ts'
import type { Passwords } from './passwords.ts'

const GUESSES_PER_ADDRESS = 10
/** One IPv6 network has many client addresses, which together could fill the queue for hashing. */
const GUESSES_PER_NETWORK = 20
const GUESSES_PER_EMAIL = 20
const EMAIL_WINDOW = 15 * MINUTE

/** Gives the member whose password it is, if any. Throws a 429 while guessing is being slowed. */
export type PasswordCheck = (email: string, password: string, address: string) => Promise<MemberRow | undefined>

export function createPasswordCheck({ config, store, now }: Context, passwords: Passwords): PasswordCheck {
  const isOn = config.rateLimit > 0
  const byAddress = createRateLimit(isOn ? GUESSES_PER_ADDRESS : 0, MINUTE, now)
  const byNetwork = createRateLimit(isOn ? GUESSES_PER_NETWORK : 0, MINUTE, now)
  // Unknown emails are counted too, or a 429 would reveal which emails belong to members.
  const byEmail = createRateLimit(isOn ? GUESSES_PER_EMAIL : 0, EMAIL_WINDOW, now)

  return async (email, password, address) => {
    const { client } = senderAt(address)
    const network = networkOf(address)
    // Counted before the outcome is known, so that guesses sent all at once gain nothing.
    const wait = byAddress(client) || byNetwork(network) || byEmail(email)
    if (wait) throw new HttpError(429, 'too_many_guesses', `Too many wrong passwords. Try again in ${wait} s.`, wait)
    const member = await enabledMembers(store.db).where('email', '=', email).executeTakeFirst()
    if (!(await passwords.matches(password, member?.password_hash))) return undefined
    byAddress.refund(client)
    byNetwork.refund(network)
    byEmail.refund(email)
    return member
  }
}

/** Hashing is slow, so the password may have been reset, or the member disabled, during the check. */
export async function isPasswordCurrent(tx: Db, { id, password_hash }: MemberRow): Promise<boolean> {
  const member = await enabledMembers(tx).where('id', '=', id).executeTakeFirst()
  return member?.password_hash === password_hash
}

function enabledMembers(db: Db) {
  return db.selectFrom('members').selectAll().where('disabled_at', 'is', null)
}
