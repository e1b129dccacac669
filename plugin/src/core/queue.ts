import type { Report } from '@vue-witness/protocol'
import { createId } from './id.ts'
import { createRateLimit } from './rate-limit.ts'

const MAX_QUEUED_REPORTS = 100
/** A page that is being left may have 64 KiB in flight. */
const MAX_BATCH_BYTES = 60_000
/** Three days: well within the time for which the receiver recognises a resend. */
const MAX_AGE = 259_200_000

/** Where reports outlast the page. */
export interface Shelf {
  load(): Report[]
  save(report: Report): void
  remove(report: Report): void
}

/** The reports that the receiver has not confirmed yet, oldest first. */
export interface Queue {
  reports: Set<Report>
  /** Gives the queued report that now counts this one, unless the rate limit drops it. */
  add(report: Report): Report | undefined
  /** The oldest reports that fit in one request, less those to skip. One that is too large goes alone. */
  batch(skip: Set<Report>): Report[]
  save(): void
  remove(report: Report): void
}

export function createQueue(perMinute: number, shelf?: Shelf): Queue {
  const reports = new Set<Report>()
  // The receiver counts an id once. So a count may grow only until its report is first sent or saved.
  const stillCounting = new Map<string, Report>()
  const admits = createRateLimit(perMinute)

  function remove(report: Report): void {
    reports.delete(report)
    stillCounting.delete(faultOf(report))
    shelf?.remove(report)
  }

  function push(report: Report): void {
    reports.add(report)
    if (reports.size > MAX_QUEUED_REPORTS) remove(reports.values().next().value!)
  }

  shelf?.load().forEach(push)

  return {
    reports,
    remove,
    add(report) {
      const fault = faultOf(report)
      const first = stillCounting.get(fault)
      if (first) {
        first.count = (first.count ?? 1) + (report.count ?? 1)
        return first
      }
      if (!admits(fault, report.level)) return
      report.id ??= createId()
      push(report)
      stillCounting.set(fault, report)
      return report
    },
    batch(skip) {
      const batch: Report[] = []
      let bytes = 0
      for (const report of reports) {
        if (Date.now() - Date.parse(report.time!) > MAX_AGE) remove(report)
        else if (!skip.has(report)) {
          bytes += new TextEncoder().encode(JSON.stringify(report)).length + 1
          if (bytes > MAX_BATCH_BYTES && batch.length > 0) break
          batch.push(report)
        }
      }
      stillCounting.clear()
      return batch
    },
    save() {
      stillCounting.clear()
      if (shelf) reports.forEach(shelf.save)
    },
  }
}

/** Reports that agree in all of this are repeats. The first one's breadcrumbs and data stand for the rest. */
function faultOf({ level, name, message, stack, capture, fingerprint, user, component, request }: Report): string {
  return [
    level,
    name,
    message,
    stack,
    capture,
    fingerprint,
    user?.id,
    user?.email,
    component?.name,
    request?.url,
  ].join()
}
