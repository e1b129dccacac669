import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { TagRow, TriageTables } from '../../platform/storage/tables/triage.ts'
import { cut } from '../../text/clean.ts'

const MAX_KEYS_PER_VARIANT = 32
const MAX_VALUES_PER_KEY = 1000
const MAX_VALUE_LENGTH = 200

type TagId = Pick<TagRow, 'variant_id' | 'key' | 'value'>
type KeyRow = TriageTables['variant_tag_keys']

/** A report that has tags. */
export interface Tagged {
  variantId: number
  tags: Record<string, string>
  count: number
  userKey?: string | undefined
}

/** A long value is counted, and found, by its start. */
export function valueColumn(value: string): string {
  return cut(value, MAX_VALUE_LENGTH)
}

/** Adds reports to their variants' counts by tag. Keys and values past the limits are not counted. */
export async function countTags(tx: Db, reports: Tagged[]): Promise<void> {
  const fresh = await addToListed(tx, toRows(reports), 1)
  const { admitted, keys } = admit(fresh, await readKeys(tx, fresh))
  await insertRows(tx, 'variant_tags', admitted)
  await insertRows(tx, 'variant_tag_keys', keys, 'on conflict (variant_id, key) do update set listed = excluded.listed')
}

/** Takes reports out of the counts again. A value that no report is left with goes. */
export async function uncountTags(tx: Db, reports: Tagged[]): Promise<void> {
  const rows = toRows(reports)
  await addToListed(tx, rows, -1)
  await withValues(
    tx,
    rows.map(({ variant_id, key, value }) => [variant_id, key, value]),
    (values) =>
      `delete from variant_tags where (variant_id, key, value) in (select * from (${values}) as given) and count <= 0`,
  )
}

function idOf({ variant_id, key, value }: TagId): string {
  return `${variant_id}\0${key}\0${value}`
}

function toRows(reports: Tagged[]): TagRow[] {
  const rows = new Map<string, TagRow>()
  for (const { variantId, tags, count, userKey = null } of reports) {
    for (const [key, value] of Object.entries(tags).slice(0, MAX_KEYS_PER_VARIANT)) {
      const row = { variant_id: variantId, key, value: valueColumn(value), count, user_key: userKey }
      const id = idOf(row)
      const same = rows.get(id)
      if (!same) rows.set(id, row)
      else Object.assign(same, { count: same.count + count, user_key: same.user_key === userKey ? userKey : null })
    }
  }
  return [...rows.values()]
}

/** Gives the rows whose value is not listed yet. In a storm there are none, and this is the only statement. */
async function addToListed(tx: Db, rows: TagRow[], sign: 1 | -1): Promise<TagRow[]> {
  const listed = await withValues<TagId>(
    tx,
    rows.map(({ variant_id, key, value, count, user_key }) => [variant_id, key, value, sign * count, user_key]),
    (values) => `
      update variant_tags set count = count + column4, user_key = case when user_key = column5 then user_key end
      from (${values}) as given
      where variant_id = column1 and key = column2 and value = column3 returning variant_id, key, value`,
  )
  const ids = new Set(listed.map(idOf))
  return rows.filter((row) => !ids.has(idOf(row)))
}

/** By variant id, and then by key. */
async function readKeys(tx: Db, rows: TagRow[]): Promise<Map<number, Map<string, KeyRow>>> {
  const byVariant = new Map(rows.map(({ variant_id }) => [variant_id, new Map<string, KeyRow>()]))
  const keys = await withValues<KeyRow>(
    tx,
    [...byVariant.keys()].map((id) => [id]),
    (values) => `select * from variant_tag_keys where variant_id in (${values})`,
  )
  for (const row of keys) byVariant.get(row.variant_id)!.set(row.key, row)
  return byVariant
}

function admit(rows: TagRow[], byVariant: Map<number, Map<string, KeyRow>>): { admitted: TagRow[]; keys: KeyRow[] } {
  const changed = new Set<KeyRow>()
  const admitted = rows.filter(({ variant_id, key }) => {
    const keys = byVariant.get(variant_id)!
    if (!keys.has(key) && keys.size < MAX_KEYS_PER_VARIANT) keys.set(key, { variant_id, key, listed: 0 })
    const row = keys.get(key)
    if (!row || row.listed >= MAX_VALUES_PER_KEY) return false
    row.listed++
    changed.add(row)
    return true
  })
  return { admitted, keys: [...changed] }
}
