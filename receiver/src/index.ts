export type { Breadcrumb, Frame, Issue, IssueStatus, Level, Report, StoredReport } from '@vue-witness/protocol'
export type * from './alerts/public.ts'
export { defineConfig, type WitnessConfig } from './config/schema.ts'
export { startReceiver, type Receiver } from './start.ts'
