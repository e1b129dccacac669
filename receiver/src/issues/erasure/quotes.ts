import type { StoredReport } from '@vue-witness/protocol'
import type { Thrown } from '../../analysis/frames/resolve-stack.ts'
import { groupBy } from '../../collections/group-by.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import type { Db } from '../../platform/storage/store.ts'
import { REPORTS_PER_PIECE } from '../remove.ts'
import type { ReportBody } from '../reports/stored.ts'
import { BODY_AT_PLACE, keptReports, variantsMet } from '../users/story.ts'
import { variantsOf } from '../variants.ts'
import { hiding, type Hide } from './hide.ts'
import type { Person } from './person.ts'

// An issue's title is the message of some report, so it can quote what is personal in that report.

const OTHERS_COMPARED = 100
const MAX_QUOTES = 100
const LONGEST_QUOTE = 200

/** What a report's body has in common with a report in an alert. */
export type Report = Omit<StoredReport, 'issueId' | 'frames' | 'causes' | 'finding'> & { causes: Thrown[] }

/** By the id of each issue that the person met, or that was merged into one: hides their names and its quotes of them. */
export type IssuesMet = Map<number, { issueId: number; quotes: string[]; hide: Hide }>

/** Reads the person's kept reports, and changes nothing. */
export async function findIssuesMet(db: Db, { project, keys, names }: Person): Promise<IssuesMet> {
  const counted = await variantsMet(db, project, keys).select('issue_id').distinct().execute()
  const kept = await keptReports(db, project, keys)
    .innerJoin('variants', 'variants.id', 'variant_id')
    .select(['place', 'issue_id'])
    .execute()
  const keptOf = groupBy(kept, ({ issue_id }) => issue_id)
  const hideNames = hiding(names)
  const met: IssuesMet = new Map()
  for (const issueId of new Set([...counted, ...kept].map(({ issue_id }) => issue_id))) {
    const places = keptOf.get(issueId)?.map(({ place }) => place) ?? []
    const quotes = places.length > 0 ? await findQuotes(db, project, keys, issueId, places) : []
    met.set(issueId, { issueId, quotes, hide: quotes.length > 0 ? hiding([...names, ...quotes]) : hideNames })
  }
  for (const ids of chunks([...met.keys()]))
    for (const { id, issue_id } of await db
      .selectFrom('merged_issues')
      .selectAll()
      .where('issue_id', 'in', ids)
      .execute())
      met.set(id, met.get(issue_id)!)
  return met
}

/**
 * What the text of their reports has, and that of no one else's: values from their page and data, and any word by which
 * their message differs from others' of the same fault. So a forged report can't have an ordinary title erased.
 */
async function findQuotes(
  db: Db,
  project: string,
  keys: string[],
  issueId: number,
  places: number[],
): Promise<string[]> {
  const others = await db
    .selectFrom('reports')
    .select(['variant_id', 'body'])
    .where('variant_id', 'in', variantsOf(db, issueId))
    .where((eb) => eb(eb.fn.coalesce('user_key', eb.val('')), 'not in', keys))
    .orderBy('id')
    .limit(OTHERS_COMPARED)
    .execute()
  const common = [...new Set(others.map(({ body }) => textOf(JSON.parse(body))))].join('\n')
  const quotes = new Set<string>()
  for (const some of chunks(places, REPORTS_PER_PIECE)) {
    const own = keptReports(db, project, keys).where('place', 'in', some)
    for (const { variant_id, body } of await own
      .select(['variant_id', BODY_AT_PLACE.$notNull().as('body')])
      .execute()) {
      const report: ReportBody = JSON.parse(body)
      const isComparable = others.some((other) => other.variant_id === variant_id)
      for (const quote of [...quotesIn(report), ...(isComparable ? wordsOf(report.message) : [])])
        if (quotes.size < MAX_QUOTES && !common.includes(quote.toLowerCase())) quotes.add(quote)
    }
  }
  return [...quotes]
}

/** The personal values of a report that its own text repeats. */
export function quotesIn(report: Report): string[] {
  const { user, location, route, component, tags, data } = report
  const path = /^[\w+.-]+:\/\/[^/?#]*(\/[^?#]+)/.exec(location ?? '')?.[1]
  const values = textsIn([
    [user, wordsOf(user?.name ?? ''), user?.email?.split('@')[0]],
    [path !== route?.pattern && path, route?.params, route?.query],
    [component?.props, tags, data],
  ])
  const text = textOf(report)
  const isQuoted = (value: string): boolean =>
    value.length <= LONGEST_QUOTE &&
    [value, encodeURIComponent(value)].some((each) => text.includes(each.toLowerCase()))
  return [...new Set(values)].filter(isQuoted).slice(0, MAX_QUOTES)
}

/** The text that tells which fault a report is of. */
export function textOf({
  name,
  message,
  stack,
  causes,
  capture,
  component,
  route,
  request,
  fingerprint,
}: Report): string {
  const thrown = [{ name, message, stack }, ...causes].map((each) => [each.name, each.message, each.stack])
  const place = [capture, { ...component, props: null }, route?.name, route?.pattern, request, fingerprint]
  return textsIn([thrown, place]).join('\n').toLowerCase()
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)]
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : []
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{L}\p{M}\p{N}]{1,200}/gu) ?? []
}
