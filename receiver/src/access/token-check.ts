import { createHash, timingSafeEqual } from 'node:crypto'
import type { Context } from '../platform/context.ts'
import { senderAt } from '../platform/http/address.ts'
import { HttpError } from '../platform/http/errors.ts'
import { MINUTE, SECOND } from '../time/units.ts'
import type { Tokens } from './token-files.ts'

const GUESSES_PER_ADDRESS = 10
const GUESSES_IN_ALL = 300
/** A correct token this long skips the rate limit: it can't be guessed, and others' guesses must not lock it out. */
const UNGUESSABLE_LENGTH = 32

/** Tells which token was given, if any. Throws a 429 while guessing is being slowed. */
export type TokenCheck = (given: string, address: string) => keyof Tokens | undefined

const digest = (token: string): Buffer => createHash('sha256').update(token).digest()

export function createTokenCheck({ config, now }: Context, tokens: Tokens): TokenCheck {
  const known = (['admin', 'upload'] as const).map((role) => ({ role, digest: digest(tokens[role]) }))
  // Distinct guesses, so that a build which repeats an outdated token counts once.
  const guesses = new Map<string, Set<string>>()
  let total = 0
  let windowEnd = 0

  return (given, address) => {
    const givenDigest = digest(given)
    const role = known.find((token) => timingSafeEqual(token.digest, givenDigest))?.role
    if (config.rateLimit === 0 || (role && given.length >= UNGUESSABLE_LENGTH)) return role

    if (now() >= windowEnd) {
      guesses.clear()
      total = 0
      windowEnd = now() + MINUTE
    }
    const { client } = senderAt(address)
    const tried = guesses.get(client) ?? new Set()
    // A short token is refused even when right: otherwise the refusals would not slow the search for it.
    if (tried.size >= GUESSES_PER_ADDRESS || total >= GUESSES_IN_ALL) {
      const wait = Math.ceil((windowEnd - now()) / SECOND)
      throw new HttpError(429, 'too_many_guesses', `Too many wrong tokens. Try again in ${wait} s.`, wait)
    }
    const guess = givenDigest.toString('hex')
    if (!role && !tried.has(guess)) {
      guesses.set(client, tried.add(guess))
      total++
    }
    return role
  }
}
