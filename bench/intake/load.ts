import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import autocannon from 'autocannon'

const CONNECTIONS = 64

/** Posts bodies for some seconds, or up to an amount, and gives how many were accepted and how long that took. */
export async function post(
  url: string,
  body: () => string,
  extent: { duration: number } | { amount: number },
  path = '/api/projects/default/reports',
) {
  const start = performance.now()
  const result = await autocannon({
    url: url + path,
    connections: CONNECTIONS,
    timeout: 60,
    // A run ends only at a sample, so at one a second its time would be rounded up to whole seconds.
    sampleInt: 20,
    ...extent,
    requests: [
      {
        method: 'POST',
        headers: { 'content-type': 'text/plain' },
        setupRequest: (request) => ({ ...request, body: body() }),
      },
    ],
  })
  if (result.non2xx + result.errors > 0)
    throw new Error(`${result.non2xx} requests were refused, and ${result.errors} failed.`)
  return { answered: result['2xx'], seconds: (performance.now() - start) / 1000 }
}

/** Samples a process's resident memory. The function returned stops, and gives the peak in MB. */
export function watchMemory(pid: number): () => number {
  let peak = 0
  const sample = () => (peak = Math.max(peak, residentKilobytes(pid) / 1024))
  const timer = setInterval(sample, 500)
  return () => {
    clearInterval(timer)
    return sample()
  }
}

/** Linux records the peak itself, which samples can miss. */
function residentKilobytes(pid: number): number {
  if (process.platform !== 'linux') return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)]))
  return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1])
}
