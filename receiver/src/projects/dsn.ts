import { createHash } from 'node:crypto'
import { memoize } from '../platform/memoize.ts'

const MAX_CACHED_LENGTH = 1_000_000
/** Few enough for a safe integer, and enough to make a collision of two names very unlikely. */
const ID_BYTES = 6

/** How Sentry's SDKs name a project. They take only digits for the id, and only letters and digits for the key. */
interface DsnParts {
  id: string
  /** It ships in every page, so it is no secret. It only shows that a DSN was copied whole. */
  key: string
}

/**
 * Derived from the name alone, so all receivers agree without storing anything. Deployed apps hold these values, so
 * never change the derivation.
 */
export const dsnPartsOf: (project: string) => DsnParts = memoize((project) => {
  const hash = createHash('sha256').update(`dsn:${project}`).digest()
  return { id: String(hash.readUIntBE(0, ID_BYTES)), key: hash.toString('hex', 16) }
}, MAX_CACHED_LENGTH)

/** `https://KEY@errors.example.com/ID`. A sub-path of the address goes before the id. */
export function dsnOf(project: string, address: string): string {
  const { id, key } = dsnPartsOf(project)
  return `${address.replace('://', `://${key}@`)}/${id}`
}
