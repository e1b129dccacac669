import { randomUUID } from 'node:crypto'
import { SECOND } from '../../../time/units.ts'

const ECHO_TIMEOUT = 5 * SECOND
/** A pooler lets through what comes during a statement of the listener's, so one echo can be chance. */
const ECHOES = 2

export interface EchoCheck {
  /** Call once the receiver listens. */
  start(): Promise<void>
  hear(payload: string): void
  stop(): void
}

/** A receiver that does not hear its own notifications will not hear the others' either. Each is sent after the last has come. */
export function createEchoCheck(send: (payload: string) => Promise<unknown>, onDeaf: () => void): EchoCheck {
  const call = randomUUID()
  let heard = 0
  let timer: NodeJS.Timeout | undefined
  const stop = (): void => clearTimeout(timer)
  // One that could not be sent proves nothing.
  const callOut = (): Promise<void> => send(call).then(() => undefined, stop)

  return {
    start() {
      timer = setTimeout(onDeaf, ECHO_TIMEOUT).unref()
      return callOut()
    },
    hear(payload) {
      if (payload !== call) return
      if (++heard < ECHOES) void callOut()
      else stop()
    },
    stop,
  }
}
