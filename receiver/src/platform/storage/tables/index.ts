import type { AccessTables } from './access.ts'
import type { AlertTables } from './alerts.ts'
import type { IssueTables } from './issues.ts'
import type { LimitTables } from './limits.ts'
import type { PerformanceTables } from './performance.ts'
import type { ReleaseTables } from './releases.ts'
import type { TriageTables } from './triage.ts'
import type { UserTables } from './users.ts'

export interface Tables
  extends
    IssueTables,
    ReleaseTables,
    AlertTables,
    AccessTables,
    PerformanceTables,
    LimitTables,
    TriageTables,
    UserTables {
  migrations: { version: number; applied_at: number }
}
