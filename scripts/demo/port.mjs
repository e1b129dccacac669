import { createServer } from 'node:net'

/**
 * @param {number} port
 * @returns {Promise<string>} That port if it is free, else 0, which lets the system choose.
 */
export function preferPort(port) {
  return new Promise((resolve) => {
    const probe = createServer()
    probe.on('error', () => resolve('0'))
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(String(port))))
  })
}
