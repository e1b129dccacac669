import type { Metric, NamedMetric } from '@vue-witness/protocol'

/** The labels that identify a series. One that does not apply is empty. */
export interface Series {
  environment: string
  release: string
  route: string
  /** Page views are kept like one more metric, so that every filter applies to them too. */
  metric: Metric | 'view'
  name: string
}

export type LabelKind = 'environment' | 'release' | 'route' | NamedMetric | 'series'

export interface PerformanceTables {
  /** The names in use, which the caps count. Outside production, `kind` also names the group of environments. */
  performance_labels: {
    project: string
    kind: LabelKind | `${LabelKind} of ${string}`
    value: string
    last_hour: number
  }

  /** `key` is a hash of the project and the series. */
  performance_series: Series & { key: string; project: string; created_at: number }

  /**
   * A series' values in one hour, and again in one UTC day, so that a long period reads few rows. `span` is that
   * length. For page views, `total` is their number scaled up by the sample rate, and `sketch` holds their visitors.
   */
  performance_tallies: { series: string; span: number; start: number; count: number; total: number; sketch: Buffer }
}
