export type PerformanceTables = Record<never, never>
