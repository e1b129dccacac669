import type { Report } from '@vue-witness/protocol'
import { onTestFinished, vi } from 'vitest'
import { createCore, type Client } from '../../src/core/client.ts'
import { manual, type ClientOptions } from '../../src/core/options.ts'

/** A client on a fake clock. Its requests get `answers` in turn, and then 202. */
export function testCore(options: Partial<ClientOptions> = {}, answers: (Response | Error)[] = []) {
  vi.useFakeTimers()
  onTestFinished(() => {
    if (vi.isFakeTimers()) vi.advanceTimersByTime(0)
    vi.useRealTimers()
  })
  const requests: { time: number; bytes: number; batch: Report[] }[] = []
  const start = Date.now()

  async function post(_url: string, body: string) {
    requests.push({ time: Date.now() - start, bytes: Buffer.byteLength(body), batch: JSON.parse(body) })
    const answer = answers.shift() ?? new Response(null, { status: 202 })
    if (answer instanceof Error) throw answer
    return answer
  }

  const core = createCore({ endpoint: 'https://errors.example.com', ...options }, { post })
  const client: Client = { ...core.client, captureError: (error, given) => core.capture(error, manual(given)) }
  async function sent() {
    await client.flush()
    return requests.flatMap(({ batch }) => batch)
  }
  return { client, requests, sent }
}
