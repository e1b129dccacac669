import type pg from 'pg'
import { repeat } from '../../../time/repeat.ts'
import { SECOND } from '../../../time/units.ts'
import { Client } from './client.ts'
import { hangUp } from './settings.ts'
import { queryWithin, QUERY_TIMEOUT } from './timeout.ts'

export const CHANNEL = 'witness'
const CHECK_INTERVAL = 2 * SECOND

/** Keeps one connection listening, through any outage. Settles after the first attempt, with a function that stops it. */
export async function listen(
  settings: pg.ClientConfig,
  onLost: (error: unknown) => void,
  onPayload: (payload: string) => void,
): Promise<() => Promise<void>> {
  let client: pg.Client | undefined
  let isListening = false

  function drop(): void {
    if (client) hangUp(client)
    client = undefined
  }

  // Listening again changes nothing, and shows whether the connection still lives.
  async function keepListening(): Promise<void> {
    if (!client) {
      client = new Client(settings)
        .on('error', () => undefined)
        .on('notification', ({ payload }) => payload && onPayload(payload))
      await client.connect()
    }
    await queryWithin(QUERY_TIMEOUT, client, `listen ${CHANNEL}`)
    isListening = true
  }

  function onFailure(error: unknown): void {
    if (isListening) onLost(error)
    isListening = false
    drop()
  }

  await keepListening().catch(onFailure)
  const checking = repeat(CHECK_INTERVAL, keepListening, onFailure)
  return async () => {
    await checking.stop()
    drop()
  }
}
