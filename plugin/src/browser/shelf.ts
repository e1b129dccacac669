import type { Report } from '@vue-witness/protocol'
import { attempt } from '../core/guard.ts'
import type { Shelf } from '../core/queue.ts'

/** In characters: about a tenth of what an origin may store. The rest is the app's. */
const MAX_SHELF_LENGTH = 500_000

/**
 * Keeps reports in `localStorage`, where it can be had. Each has a key of its own, so tabs never overwrite each
 * other. Two tabs may send the same report, and the receiver counts its id once.
 */
export function createShelf(projectUrl: string): Shelf {
  const prefix = `vue-witness ${projectUrl} `
  const lengths = new Map<Report, number>()
  return {
    load() {
      const keys = attempt(() => Object.keys(localStorage)) ?? []
      const reports = keys.flatMap<Report>((key) => {
        const report = key.startsWith(prefix) && attempt(() => JSON.parse(localStorage[key]))
        return key === prefix + report?.id ? [report] : []
      })
      return reports.sort((one, other) => Date.parse(one.time!) - Date.parse(other.time!))
    },
    save(report) {
      if (lengths.has(report)) return
      const text = JSON.stringify(report)
      const total = [...lengths.values()].reduce((sum, length) => sum + length, text.length)
      if (total > MAX_SHELF_LENGTH) return
      attempt(() => {
        localStorage.setItem(prefix + report.id, text)
        lengths.set(report, text.length)
      })
    },
    remove(report) {
      lengths.delete(report)
      attempt(() => localStorage.removeItem(prefix + report.id))
    },
  }
}
