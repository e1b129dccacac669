import { randomUUID } from 'node:crypto'
import fc from 'fast-check'

const USER_AGENTS = [
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Safari/537.36',
  'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/156.0.0.0 Mobile Safari/537.36',
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/26.0 Mobile/15E148 Safari/604.1',
  'Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0',
]
const draws = fc.sample(fc.noBias(fc.nat(999)), { seed: 1, numRuns: 997 })
let drawn = 0
const below = (limit: number) => Math.floor((draws[drawn++ % draws.length] / 1000) ** 2 * limit)

/** A made-up hour in which other users meet the faults of these reports, the earlier ones more often. */
export function repeatsOf(reports) {
  return reports.flatMap((report, index) =>
    Array.from({ length: below(3 + 12 / (index + 1)) }, () => ({
      ...report,
      id: randomUUID(),
      visit: randomUUID(),
      count: 1,
      user: { id: String(1000 + below(300)) },
      userAgent: report.userAgent.startsWith('Node') ? report.userAgent : USER_AGENTS[below(USER_AGENTS.length)],
    })),
  )
}
