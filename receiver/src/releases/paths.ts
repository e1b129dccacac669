import { groupBy } from '../collections/group-by.ts'

interface Located {
  release_id: number
  output_folder: string
  path: string
  script_hash: string
  debug_id: string | null
}

/**
 * Two builds of one release may each have a `main.js`, in `dist/shop` and `dist/admin`. Such namesakes get the part of
 * their folder that tells them apart, which is likely to be in their URLs too. Other paths stay as they are, and so
 * do those that a debug ID tells apart.
 */
export function withDistinctPaths<Row extends Located>(rows: Row[]): Row[] {
  const keyOf = ({ release_id, debug_id, path }: Row): string => `${release_id}/${debug_id}/${path}`
  const byKey = groupBy(rows, keyOf)

  return rows.map((row) => {
    const namesakes = byKey.get(keyOf(row))!
    if (namesakes.every(({ script_hash }) => script_hash === row.script_hash)) return row
    const own = row.output_folder.split('/')
    const parting = own.findIndex((name, depth) =>
      namesakes.some((other) => other.output_folder.split('/')[depth] !== name),
    )
    return parting < 0 ? row : { ...row, path: [...own.slice(parting), row.path].filter(Boolean).join('/') }
  })
}
