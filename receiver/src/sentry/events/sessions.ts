import { LRUCache } from 'lru-cache'
import type { Visits } from '../../intake/visits/record.ts'
import { cleanName, cleanRelease } from '../../text/clean.ts'
import { shortHash } from '../../text/short-hash.ts'
import { fieldsOf, isFields, textOf, wholeNumberOf, type Fields } from '../loose.ts'
import { parseSmallObject, type Envelope } from './envelope.ts'

/** No SDK puts more in one. */
const MAX_ITEMS_PER_ENVELOPE = 100
const MAX_REMEMBERED_SESSIONS = 50_000
/** A server's SDK sums up a minute's requests in each item. */
const MAX_SESSIONS_PER_COUNT = 1_000_000
const FAILED_STATUSES = ['crashed', 'unhandled', 'abnormal']

/** One that can't be read is left out, and costs the envelope's events nothing. */
export function sessionsIn({ items }: Envelope): Fields[] {
  return items
    .filter(({ type }) => type === 'session' || type === 'sessions')
    .slice(0, MAX_ITEMS_PER_ENVELOPE)
    .map(({ payload }) => parseSmallObject(payload))
    .filter(isFields)
}

/** Reads a `session` item, or the sums in a `sessions` item. Each session counts as a visit. */
export type ReadSessions = (project: string, item: Fields) => Visits

export function createSessionReader(): ReadSessions {
  // An SDK may send a failed session again, as when it ends, and does not say that it has been counted.
  const failedSessions = new LRUCache<string, true>({ max: MAX_REMEMBERED_SESSIONS })

  function countOne({ sid, init, status, errors }: Fields): Pick<Visits, 'started' | 'failed'> {
    const key = shortHash(textOf(sid) ?? '')
    const hasFailed = !!wholeNumberOf(errors) || FAILED_STATUSES.includes(textOf(status) ?? '')
    const failed = Number(hasFailed && !failedSessions.has(key))
    if (hasFailed) failedSessions.set(key, true)
    return { started: Number(init === true), failed }
  }

  return (project, item) => {
    const { environment, release } = fieldsOf(item.attrs)
    return {
      project,
      environment: cleanName(textOf(environment) ?? '') || 'production',
      release: cleanRelease(textOf(release)),
      ...(Array.isArray(item.aggregates) ? countSums(item.aggregates.filter(isFields)) : countOne(item)),
      sampleRate: 1,
      routes: [],
    }
  }
}

function countSums(aggregates: Fields[]): Pick<Visits, 'started' | 'failed'> {
  const total = (statuses: string[]): number =>
    Math.min(
      MAX_SESSIONS_PER_COUNT,
      aggregates
        .flatMap((counts) => statuses.map((status) => wholeNumberOf(counts[status]) ?? 0))
        .reduce((sum, count) => sum + count, 0),
    )
  const failed = total(['errored', ...FAILED_STATUSES])
  return { started: total(['exited']) + failed, failed }
}
