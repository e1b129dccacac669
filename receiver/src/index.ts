import { checkConfig } from './config/check.ts'
import type { WitnessConfig } from './config/schema.ts'
import { runReceiver, type Receiver } from './receiver.ts'

export type { Breadcrumb, Frame, Issue, IssueStatus, Level, Report, StoredReport } from '@vue-witness/protocol'
export type * from './alerts/public.ts'
export { defineConfig, type WitnessConfig } from './config/schema.ts'
export type { Receiver } from './receiver.ts'

/** Runs a receiver in this process, as `vue-witness serve` does. It reads no config file and no environment variable. */
export async function startReceiver(config: WitnessConfig = {}): Promise<Receiver> {
  const { url, close } = await runReceiver(checkConfig(config))
  return { url, close }
}
