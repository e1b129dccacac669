import { groupBy } from '../collections/group-by.ts'

interface Located {
  release_id: number
  output_folder: string
  path: string
  script_hash: string
  debug_id: string | null
}

/**
 * Two builds of one release may each have a `main.js`, in `dist/shop` and `dist/admin`. Such paths get the part of
 * their folder that differs, which is likely to be in their URLs too. Files that a debug ID tells apart keep their
 * paths.
 */
export function withDistinctPaths<Row extends Located>(rows: Row[]): Row[] {
  const keyOf = ({ release_id, debug_id, path }: Row): string => `${release_id}/${debug_id}/${path}`
  const byKey = groupBy(rows, keyOf)

  return rows.map((row) => {
    const samePath = byKey.get(keyOf(row))!
    if (samePath.every(({ script_hash }) => script_hash === row.script_hash)) return row
    const own = row.output_folder.split('/')
    const firstDifference = own.findIndex((name, depth) =>
      samePath.some((other) => other.output_folder.split('/')[depth] !== name),
    )
    return firstDifference < 0
      ? row
      : { ...row, path: [...own.slice(firstDifference), row.path].filter(Boolean).join('/') }
  })
}
