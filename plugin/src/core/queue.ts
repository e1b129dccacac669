import type { Report, RequestDetails } from '@vue-witness/protocol'
import { createId } from './id.ts'
import { createRateLimit } from './rate-limit.ts'

const MAX_QUEUED_REPORTS = 100
/** About a tenth of what an origin may store. The rest is the app's. */
const MAX_OFFLINE_BYTES = 500_000
/** Three days: well within the time for which the receiver recognises a resend. */
const MAX_AGE = 259_200_000

/** Where reports outlast the page. */
export interface OfflineStore {
  restore(take: (report: Report) => void): void
  save(report: Report): void
  remove(report: Report): void
}

/** The reports that the receiver has not confirmed yet, oldest first. */
export interface Queue {
  reports: Set<Report>
  /** Gives the queued report that now counts this one, unless the rate limit drops it. */
  add(report: Report): Report | undefined
  /** The oldest reports that fit in so many bytes, less those to skip. One that is too large goes alone. */
  batch(maxBytes: number, skip?: Set<Report>): Report[]
  save(): void
  remove(report: Report): void
}

export function createQueue(perMinute: number, offlineStore?: OfflineStore): Queue {
  const reports = new Set<Report>()
  // The receiver counts an id once. So a count may grow only until its report is first sent or saved.
  const stillCounting = new Map<string, Report>()
  const admits = createRateLimit(perMinute)

  function remove(report: Report): void {
    reports.delete(report)
    offlineStore?.remove(report)
  }

  function push(report: Report): void {
    report.id ??= createId()
    reports.add(report)
    if (reports.size > MAX_QUEUED_REPORTS) remove([...reports][0]!)
  }

  function add(report: Report): Report | undefined {
    const fault = faultOf(report)
    const first = stillCounting.get(fault)
    if (first && reports.has(first)) {
      first.count = (first.count ?? 1) + 1
      return first
    }
    if (!admits(fault, report.level)) return
    push(report)
    stillCounting.set(fault, report)
    return report
  }

  function batch(maxBytes: number, skip?: Set<Report>): Report[] {
    const taken: Report[] = []
    let bytes = 0
    stillCounting.clear()
    for (const report of reports) {
      if (Date.now() - Date.parse(report.time!) > MAX_AGE) remove(report)
      else if (!skip?.has(report)) {
        bytes += new TextEncoder().encode(JSON.stringify(report)).length
        if (bytes > maxBytes && taken.length > 0) break
        taken.push(report)
      }
    }
    return taken
  }

  offlineStore?.restore(push)
  return {
    reports,
    add,
    batch,
    remove,
    save: () => offlineStore && batch(MAX_OFFLINE_BYTES).forEach(offlineStore.save),
  }
}

/** Reports that agree in all of this are repeats. The first one's breadcrumbs and data stand for the rest. */
function faultOf(report: Report): string {
  return [
    report.level,
    report.name,
    report.message,
    report.stack,
    report.capture,
    report.fingerprint,
    report.user?.id,
    report.user?.email,
    report.component?.name,
    report.data?.code,
    requestKey(report.request),
  ].join()
}

/** Requests with the same key have failed in the same way. */
export function requestKey(request?: RequestDetails): string {
  return [request?.url, request?.method, request?.status, request?.operation].join()
}
