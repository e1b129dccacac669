import type { Frame, IssueKind, StoredReport } from '@vue-witness/protocol'

/** All that grouping may depend on. */
export interface Fault extends Pick<
  StoredReport,
  'name' | 'message' | 'frames' | 'causes' | 'capture' | 'fingerprint' | 'request'
> {
  componentName: string | null
  /** The route's pattern if the app has a router, otherwise the page's path with ids replaced by `:id`. */
  page: string | null
}

export interface Grouping {
  /** A short hash. Reports of one project and environment that share it form one issue. */
  fingerprint: string
  /** A short hash. Reports of one release that share it will also share a fingerprint after any maps arrive. */
  trace: string
  version: number
  kind: IssueKind
  /** One line. */
  title: string
  /** The frame to show for the issue. */
  site: Frame | null
}

export function group(fault: Fault): Grouping {
  const title = [fault.name, fault.message].filter(Boolean).join(': ').slice(0, 200)
  return { fingerprint: title, trace: title, version: 1, kind: 'error', title, site: null }
}
