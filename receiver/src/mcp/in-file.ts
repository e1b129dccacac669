import { sql, type Expression, type SqlBool } from 'kysely'

/** Each segment of the path adds a parameter to the query, so their number is limited. */
const MAX_DEPTH = 40

/**
 * Whether an issue's file is `path`. An agent's path is relative to its checkout, and a source map's to the app, so
 * either may be a suffix of the other.
 */
export function isInFile(path: string): Expression<SqlBool> {
  const segments = path
    .split(/[/\\]/)
    .filter((segment) => segment !== '' && segment !== '.')
    .slice(-MAX_DEPTH)
  const tail = `/${segments.join('/')}`
  const endings = [tail, ...segments.map((_, index) => segments.slice(index).join('/'))]
  return sql`(file in (${sql.join(endings)}) or substr(file, length(file) - ${sql.lit([...tail].length - 1)}) = ${tail})`
}
