import { randomInt } from 'node:crypto'
import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { createServer } from 'node:net'

// Below the range from which a system gives ports to `listen(0)` and to outgoing connections.
const FIRST_PORT = 20_000
const LAST_PORT = 32_767

/**
 * A port for a server that starts later, or never. No other caller gets it while this process lives, in any
 * process: a UDP socket with the same number stays bound, as the lock.
 */
export async function freePort(port = randomInt(FIRST_PORT, LAST_PORT + 1)): Promise<number> {
  const lock = createSocket('udp4').unref()
  try {
    await once(lock.bind(port, '127.0.0.1'), 'listening')
    const probe = createServer().listen(port, '127.0.0.1')
    await once(probe, 'listening')
    await once(probe.close(), 'close')
    return port
  } catch (error) {
    lock.close()
    if (error.code !== 'EADDRINUSE') throw error
    return freePort()
  }
}
