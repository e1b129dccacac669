import type { Db } from '../storage/store.ts'

export interface DigestPeriod {
  project: string
  environment: string
  from: number
  to: number
}

/** A few plain sentences on a period's page speed, or none if nothing was measured. */
export async function performanceLines(_db: Db, _period: DigestPeriod): Promise<string[]> {
  return []
}
