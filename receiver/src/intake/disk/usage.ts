/** In bytes. */
export interface Usage {
  /** What the data needs. Deleting lowers it. */
  used: number
  /** `used`, plus the space on disk that new data may be unable to reuse. */
  taken: number
}

export interface Gauge {
  /** The part of the limit that is set aside for the database's own needs. */
  reserved: number
  /** Figures that are slow to measure may be some seconds old, unless `isFresh`. Below `exactFrom` bytes, `used` may be too high. */
  measure(exactFrom: number, isFresh?: boolean): Promise<Usage>
  /** Lets new rows reuse the space of deleted ones. SQLite needs no such step. */
  reclaim?(): Promise<void>
}

/** What happens as the data reaches each fraction of the limit. */
export const MARKS = {
  /** Unused maps are deleted, and then the data of the large projects. */
  delete: 0.8,
  /** The large projects can add nothing but reports of production's known issues. */
  refuseLarge: 0.85,
  /** The data of every project is deleted. */
  deleteAll: 0.9,
  /** All reports and timings are refused. */
  refuseAll: 0.95,
}

/** Deleting goes this far below its mark, so that it is not needed again at once. */
export const MARGIN = 0.1
