// How many reports a second are resolved, grouped and durably counted, and how long heavy requests keep others waiting.
// npm run bench [-- intake PART…] [--against PATH]: PATH is a built checkout of the last release, to compare the rates with.
import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { buildApp, type App } from './intake/app.ts'
import { measureEnvelopes } from './intake/envelopes.ts'
import { measureGrowth, measureNewIssueCost } from './intake/growth.ts'
import { measureHeavyRequests } from './intake/heavy.ts'
import { measurePostgres, measureRates, measureUsers } from './intake/rates.ts'
import { reportMaker } from './intake/reports.ts'
import { measureVisits } from './intake/visits.ts'

const { values, positionals } = parseArgs({ options: { against: { type: 'string' } }, allowPositionals: true })
const releasedCli = values.against && resolve(values.against, 'receiver/dist/cli.mjs')
if (releasedCli && !existsSync(releasedCli)) throw new Error(`There is no ${releasedCli}. Build that checkout first.`)

const PARTS: Record<string, (app: App) => Promise<void>> = {
  rates: (app) => measureRates(app, releasedCli),
  users: measureUsers,
  visits: measureVisits,
  heavy: measureHeavyRequests,
  envelopes: measureEnvelopes,
  postgres: measurePostgres,
  'new-issue': measureNewIssueCost,
  growth: measureGrowth,
}
/** The others take minutes each, and run when they are named. */
const USUAL_PARTS = ['rates', 'users', 'visits', 'heavy']

const wanted = positionals.length > 1 ? positionals.slice(1) : USUAL_PARTS
const unknown = wanted.find((name) => !(name in PARTS))
if (unknown) throw new Error(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(', ')}.`)

const app = await buildApp()
console.log(
  `Reports of ${reportMaker(app, 1)().length} bytes, a map of ${(statSync(app.mapFile).size / 1e6).toFixed(1)} MB, 64 connections.`,
)
for (const name of wanted) await PARTS[name]!(app)
