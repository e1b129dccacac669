import { sql, type Expression, type SqlBool } from 'kysely'
import { escapeForRegex } from '../../text/search.ts'
import type { Dialect } from './store.ts'

/** A case-insensitive search for `part`, in which no character is a wildcard. */
export function contains(dialect: Dialect, text: Expression<unknown>, part: string): Expression<SqlBool> {
  if (/^[ -~]*$/.test(part)) {
    const pattern = `%${part.replace(/[\\%_]/g, '\\$&')}%`
    return sql`(${text}) ${sql.raw(dialect === 'sqlite' ? 'like' : 'ilike')} ${pattern} escape '\\'`
  }
  // `like` folds only ASCII in SQLite, and in PostgreSQL under the C locale. A class for each letter works in both.
  const special = dialect === 'sqlite' ? (sign: string) => sign.replace(/[*?[]/, '[$&]') : escapeForRegex
  const pattern = [...part].map((sign) => bothCases(sign) ?? special(sign)).join('')
  return dialect === 'sqlite' ? sql`(${text}) glob ${`*${pattern}*`}` : sql`(${text}) ~ ${pattern}`
}

export function containsAny(dialect: Dialect, column: string, parts: string[]): Expression<SqlBool> {
  const tests = parts.map((part) => contains(dialect, sql.ref(column), part))
  return sql`(${sql.join([sql`1 = 0`, ...tests], sql` or `)})`
}

function bothCases(sign: string): string | undefined {
  const cases = new Set([sign, sign.toLowerCase(), sign.toUpperCase()].filter((one) => [...one].length === 1))
  return cases.size > 1 ? `[${[...cases].join('')}]` : undefined
}
