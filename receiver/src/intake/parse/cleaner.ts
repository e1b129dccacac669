import { createSturdyMask, CUT, isSecretKey, isSecretParameter, MASK } from '@vue-witness/protocol'
import { memoize } from '../../platform/memoize.ts'
import { cut, storable } from '../../text/clean.ts'

const MAX_KEY_LENGTH = 100
const MAX_VALUE_LENGTH = 1024
/** What a value costs beyond its text, so that a million zeros also use up a budget. */
const VALUE_COST = 8

/** Small enough that, among many different stacks, its entries are dropped before V8 moves them to the old generation. */
const MAX_CACHED_LENGTH = 200_000
const MAX_CACHED_KEYS_LENGTH = 100_000

const maskSecrets = createSturdyMask()
/** Cached, since a storm repeats the same message and stack. */
const mask = memoize((text) => storable(maskSecrets(text)), MAX_CACHED_LENGTH)
const asKey = memoize(isSecretKey, MAX_CACHED_KEYS_LENGTH)

/** Some words, such as `code`, name a secret only as a query parameter. */
function secretsUnder(key: string): (key: string) => boolean {
  return key === 'query' || key === 'route.query' ? isSecretParameter : asKey
}

/** Makes one report's values fit to keep: masked, storable and within limits. It notes each field that it cuts. */
export class Cleaner {
  readonly truncated: string[] = []

  text(field: string, value: string, limit: number): string {
    if (value.length > limit || value.endsWith(CUT)) this.noteCut(field)
    // Masking comes first, since a cut could leave half of a password that no longer looks like one.
    return cut(mask(value.slice(0, limit * 2)), limit)
  }

  optional(field: string, value: unknown, limit: number): string | undefined {
    if (value == null || value === '') return undefined
    const text = typeof value === 'object' ? JSON.stringify(this.fields(field, value, limit)) : String(value)
    return this.text(field, text, limit)
  }

  /** A negative `limit` keeps the end of the list. */
  list<T>(field: string, items: T[] | null | undefined, limit: number): T[] {
    if (!items) return []
    if (items.length > Math.abs(limit)) this.noteCut(field)
    return limit < 0 ? items.slice(limit) : items.slice(0, limit)
  }

  /** Free-form data, kept in order until about `budget` characters are used. What is no object goes under `value`. Each cut is marked. */
  fields(field: string, given: unknown, budget: number): Record<string, unknown> {
    const hasBudget = (): boolean => {
      if (budget <= 0) this.noteCut(field)
      return budget > 0
    }

    const copy = (value: unknown, isSecret: (key: string) => boolean): unknown => {
      budget -= VALUE_COST
      if (typeof value === 'string') {
        budget -= Math.min(value.length, MAX_VALUE_LENGTH)
        return this.text(field, value, MAX_VALUE_LENGTH)
      }
      if (typeof value !== 'object' || value === null) return value
      if (Array.isArray(value)) {
        const items: unknown[] = []
        for (let index = 0; index < value.length && hasBudget(); index++) items.push(copy(value[index], isSecret))
        return items.length < value.length ? [...items, CUT] : items
      }
      const kept: Record<string, unknown> = {}
      for (const sentKey in value) {
        if (!hasBudget()) return { ...kept, [CUT]: CUT }
        const key = this.text(field, sentKey, MAX_KEY_LENGTH)
        budget -= key.length
        // The word that names a secret may be in the part of the key that was cut or masked.
        const isMasked = isSecret(key) || (key !== sentKey && isSecret(sentKey.slice(-MAX_VALUE_LENGTH)))
        const inner = copy(isMasked ? MASK : value[sentKey as keyof object], secretsUnder(key))
        // Assigning this key would set the prototype.
        if (key === '__proto__') Object.defineProperty(kept, key, { value: inner, enumerable: true, writable: true })
        else kept[key] = inner
      }
      return kept
    }

    const isObject = typeof given === 'object' && !Array.isArray(given)
    return copy(isObject ? given : { value: given }, secretsUnder(field)) as Record<string, unknown>
  }

  private noteCut(field: string): void {
    if (!this.truncated.includes(field)) this.truncated.push(field)
  }
}
