import { insertRows, withValues } from '../../platform/storage/bulk.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { IssueTables } from '../../platform/storage/tables/issues.ts'
import type { Placement } from './entry.ts'

/** Any number of page reports can name one server failure. A link that is dropped here is made at the next failure. */
const MAX_LINKS_AT_ONCE = 1000

type Side = IssueTables['sides']

/** Notes each report that is one side of a failed request, and links its variant to the other side's, if that has come. */
export async function linkSides(tx: Db, placements: Placement[], now: number): Promise<void> {
  const sides: Side[] = []
  for (const { variant, entries } of placements) {
    for (const { report, clues } of entries) {
      const { id, request } = report.head
      const isServer = clues.sender === 'server'
      const failure = isServer ? request && id : request?.reportId
      if (failure)
        sides.push({ failure, is_server: Number(isServer), variant_id: variant.id, report_uuid: id, received_at: now })
    }
  }
  await insertRows(tx, 'sides', sides, 'on conflict do nothing')
  await withValues(
    tx,
    sides.map(({ failure, is_server, variant_id }) => [failure, is_server, variant_id]),
    (values) => `
      with own (failure, is_server, variant_id) as (${values})
      insert into variant_links (server_variant_id, page_variant_id)
      select case own.is_server when 1 then own.variant_id else variants.id end,
        case own.is_server when 1 then variants.id else own.variant_id end
      from own cross join sides as other cross join variants
      where other.failure = own.failure and other.is_server = 1 - own.is_server and variants.id = other.variant_id
      limit ${MAX_LINKS_AT_ONCE} on conflict do nothing`,
  )
}
