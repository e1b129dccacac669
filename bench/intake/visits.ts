import type { App } from './app.ts'
import { post } from './load.ts'
import { reportMaker } from './reports.ts'
import { checkShare, inTurns } from './results.ts'
import { startWitness } from './witness.ts'

/** A visit may cost half of a storm's report, so twice as many must be counted in the same time. */
const LEAST_SHARE = 2
const VISIT = JSON.stringify({ release: '1.0.0', first: true, routes: ['/cart'] })

export async function measureVisits(app: App) {
  const witness = await startWitness(app)
  const counted = async (): Promise<number> =>
    (await witness.get('/api/projects/default/releases?environment=production')).releases[0].health.visits

  async function rateOfVisits() {
    const before = await counted()
    const { seconds } = await post(witness.url, () => VISIT, { duration: 3 }, '/api/projects/default/visits')
    return ((await counted()) - before) / seconds
  }

  const storm = reportMaker(app, 1)
  const { visits, reports } = await inTurns({ visits: rateOfVisits, reports: () => witness.rate(storm) })
  checkShare("Visits, beside one fault's reports", visits, reports, LEAST_SHARE)
  await witness.stop()
}
