import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import pLimit from 'p-limit'
import { HttpError } from '../../platform/http/errors.ts'

/** One of the settings that OWASP recommends: 16 MiB, and about a fifth of a second. */
const COST = { N: 2 ** 14, r: 8, p: 5 }
const SALT_BYTES = 16
const KEY_BYTES = 32
const MAX_WAITING = 20
const RETRY_SECONDS = 5

type Cost = typeof COST

export interface Passwords {
  /** Gives `scrypt$N$r$p$salt$key`, so that the cost can rise without locking anyone out. */
  hash(password: string): Promise<string>
  /** Takes as long with no hash as with one, so that the time does not tell who is a member. */
  matches(password: string, hash: string | null | undefined): Promise<boolean>
}

const format = ({ N, r, p }: Cost, salt: Buffer, key: Buffer): string =>
  ['scrypt', N, r, p, salt.toString('base64url'), key.toString('base64url')].join('$')

export function createPasswords(): Passwords {
  const decoy = format(COST, randomBytes(SALT_BYTES), randomBytes(KEY_BYTES))
  const oneAtATime = pLimit(1)

  // One at a time: anyone can trigger a hash, and scrypt shares libuv's thread pool with file access and compression.
  function deriveWhenFree(password: string, salt: Buffer, cost: Cost): Promise<Buffer> {
    if (oneAtATime.activeCount + oneAtATime.pendingCount >= MAX_WAITING)
      throw new HttpError(503, 'overloaded', 'Too many people are signing in. Try again shortly.', RETRY_SECONDS)
    return oneAtATime(derive, password, salt, cost)
  }

  return {
    async hash(password) {
      const salt = randomBytes(SALT_BYTES)
      return format(COST, salt, await deriveWhenFree(password, salt, COST))
    },
    async matches(password, hash) {
      const [, N, r, p, salt = '', key = ''] = (hash ?? decoy).split('$')
      const given = await deriveWhenFree(password, Buffer.from(salt, 'base64url'), {
        N: Number(N),
        r: Number(r),
        p: Number(p),
      })
      return timingSafeEqual(given, Buffer.from(key, 'base64url'))
    },
  }
}

function derive(password: string, salt: Buffer, cost: Cost): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose an accented letter.
    scrypt(password.normalize('NFKC'), salt, KEY_BYTES, cost, (error, key) => (error ? reject(error) : resolve(key)))
  })
}
