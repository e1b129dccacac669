import { attempt } from '../core/guard.ts'
import type { OfflineStore } from '../core/queue.ts'

/**
 * Keeps reports in `localStorage`, where it can be had. Each has a key of its own, so tabs never overwrite each
 * other. Two tabs may send the same report, and the receiver counts its id once.
 */
export function createOfflineStore(reportsUrl: string): OfflineStore {
  const prefix = `${reportsUrl}/`
  return {
    restore(take) {
      for (const key of attempt(() => Object.keys(localStorage)) ?? []) {
        if (key.startsWith(prefix)) attempt(() => take(JSON.parse(localStorage[key])))
      }
    },
    save: (report) => attempt(() => localStorage.setItem(prefix + report.id, JSON.stringify(report))),
    remove: (report) => attempt(() => localStorage.removeItem(prefix + report.id)),
  }
}
