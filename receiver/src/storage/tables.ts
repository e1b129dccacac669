import type { AlertTables } from '../alerts/tables.ts'
import type { SessionTables } from '../dashboard/tables.ts'
import type { IssueTables } from '../issues/tables.ts'
import type { PerformanceTables } from '../performance/tables.ts'
import type { ReleaseTables } from '../releases/tables.ts'

export interface Tables extends IssueTables, ReleaseTables, AlertTables, SessionTables, PerformanceTables {
  migrations: { version: number; applied_at: number }
}
