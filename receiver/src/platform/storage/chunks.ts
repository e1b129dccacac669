/** Keeps a statement well inside both databases' limits on parameters. */
const ROWS_PER_STATEMENT = 500

/** An empty list gives no chunk, so a loop over the result never builds an empty `values` or `in`. */
export function chunks<T>(items: readonly T[], size: number = ROWS_PER_STATEMENT): T[][] {
  const result: T[][] = []
  for (let start = 0; start < items.length; start += size) result.push(items.slice(start, start + size))
  return result
}
