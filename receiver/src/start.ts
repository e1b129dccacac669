import { checkConfig } from './config/check.ts'
import type { WitnessConfig } from './config/schema.ts'
import { runReceiver } from './receiver.ts'

export interface Receiver {
  /** Where it listens, with no trailing slash. */
  url: string
  /** Finishes the requests in progress, then stops. */
  close(): Promise<void>
}

/** Runs a receiver in this process, as `vue-witness serve` does. It reads no config file and no environment variable. */
export async function startReceiver(config: WitnessConfig = {}): Promise<Receiver> {
  const { url, close } = await runReceiver(checkConfig(config))
  return { url, close }
}
