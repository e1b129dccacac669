// How many reports a second are resolved, grouped and durably counted, beside a server that only parses them.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import Database from 'better-sqlite3'
import { runCli, startReceiver } from '../e2e/support/receiver.ts'
import { buildApp, FAULTS } from './intake/app.ts'
import { post, startReference, watchMemory } from './intake/load.ts'
import { reportMaker } from './intake/reports.ts'

const MIN_SHARE_OF_LIMIT = 0.25
const MAX_MEMORY_MB = 300
const MAX_COST_OF_SIZE = 0.2
const ROUNDS = 5
const SECONDS = 3
const BATCH = 20
/** The large database holds ten times as many issues and reports as this. */
const SMALL_DATABASE = { issues: 1000, reports: 100_000 }

const app = await buildApp()
const oneFault = reportMaker(app, 1)
const inBatches = (make: () => string) => () => `[${Array.from({ length: BATCH }, make).join(',')}]`
const median = (values: number[]) => values.sort((one, other) => one - other)[values.length >> 1]!

async function startWitness() {
  const receiver = await startReceiver()
  const upload = await runCli(['upload', 'dist', '--endpoint', receiver.url, '--release', '1.0.0', '--keep-maps'], {
    cwd: app.root,
  })
  if (upload.code !== 0) throw new Error(upload.stderr)
  const [id] = await receiver.send(JSON.parse(oneFault()))
  const [top] = (await receiver.report(id!)).frames
  if (top?.file !== 'src/part0.js' || !top.code) throw new Error(`The stack was not resolved: ${JSON.stringify(top)}`)

  const database = new Database(join(receiver.dataDir, 'witness.sqlite'), { readonly: true })
  const totals = () =>
    database.prepare('select count(*) as issues, sum(count) as reports from issues').get() as {
      issues: number
      reports: number
    }
  return {
    ...receiver,
    totals,
    /** By what the database holds, not by the answers. */
    async rate(body: () => string) {
      const before = totals().reports
      const { seconds } = await post(receiver.url, body, { duration: SECONDS })
      return (totals().reports - before) / seconds
    },
    async fill({ issues, reports }: typeof SMALL_DATABASE) {
      await post(receiver.url, inBatches(reportMaker(app, issues, 'older')), { amount: (issues * 3) / BATCH })
      await post(receiver.url, inBatches(reportMaker(app, 10, 'older')), { amount: (reports - issues * 3) / BATCH })
    },
  }
}

const parseOnly = await startReference()

async function limitNow() {
  const { answered, seconds } = await post(parseOnly.url, oneFault, { duration: SECONDS })
  return answered / seconds
}

/** The cases take turns with the limit, since a machine's speed drifts. The first round only warms up. */
async function inTurns<Name extends string>(cases: Record<Name, () => Promise<number>>) {
  const rates = Object.entries<() => Promise<number>>({ limit: limitNow, ...cases }).map(([name, measure]) => ({
    name,
    measure,
    seen: [] as number[],
  }))
  for (let round = 0; round <= ROUNDS; round++) for (const { measure, seen } of rates) seen.push(await measure())
  return Object.fromEntries(rates.map(({ name, seen }) => [name, median(seen.slice(1))])) as Record<
    Name | 'limit',
    number
  >
}

function show(name: string, rate: number, limit: number, note = '') {
  const share = `${((100 * rate) / limit).toFixed(1).padStart(6)}% of ${limit.toFixed(0)}/s`
  console.log(`${name.padEnd(36)}${rate.toFixed(0).padStart(7)}/s ${share}  ${note}`)
}

console.log(
  `Reports of ${oneFault().length} bytes, a map of ${(statSync(app.mapFile).size / 1e6).toFixed(1)} MB, 64 connections.\nEach share is of the limit: a Koa server that only parses the body.`,
)

const witness = await startWitness()
let peakMemory = watchMemory(witness.pid)
const storm = await inTurns({ single: () => witness.rate(oneFault) })
const stormMemory = peakMemory()
show('One fault', storm.single, storm.limit, `peak ${stormMemory.toFixed(0)} MB`)

const usual = await startReference(app.mapFile)
const { answered, seconds } = await post(usual.url, oneFault, { amount: 64 })
usual.stop()
show('Koa that loads the map each time', answered / seconds, storm.limit)

peakMemory = watchMemory(witness.pid)
const manyFaults = reportMaker(app, FAULTS)
const creation = await post(witness.url, manyFaults, { amount: FAULTS })
const others = await inTurns({
  batches: () => witness.rate(inBatches(oneFault)),
  known: () => witness.rate(manyFaults),
})
const overallMemory = peakMemory()
show(`One fault, in batches of ${BATCH}`, others.batches, others.limit)
show(
  `${FAULTS} issues, each new`,
  creation.answered / creation.seconds,
  others.limit,
  `${witness.totals().issues} issues made`,
)
show(`${FAULTS} issues, all known`, others.known, others.limit, `peak ${overallMemory.toFixed(0)} MB`)
await witness.stop()

const [small, large] = [await startWitness(), await startWitness()]
await small.fill(SMALL_DATABASE)
await large.fill({ issues: SMALL_DATABASE.issues * 10, reports: SMALL_DATABASE.reports * 10 })
const sizes = await inTurns({ small: () => small.rate(oneFault), large: () => large.rate(oneFault) })
const cost = 1 - sizes.large / sizes.small
show(`After ${SMALL_DATABASE.reports} reports`, sizes.small, sizes.limit)
show(`After ${SMALL_DATABASE.reports * 10} reports`, sizes.large, sizes.limit, `costs ${(100 * cost).toFixed(0)}%`)
await Promise.all([small.stop(), large.stop(), parseOnly.stop()])

const misses = [
  storm.single < MIN_SHARE_OF_LIMIT * storm.limit && `under ${100 * MIN_SHARE_OF_LIMIT}% of the limit`,
  Math.max(stormMemory, overallMemory) >= MAX_MEMORY_MB && `${MAX_MEMORY_MB} MB of memory or more`,
  cost > MAX_COST_OF_SIZE && `a database ten times larger costs over ${100 * MAX_COST_OF_SIZE}%`,
].filter(Boolean)
if (misses.length > 0) {
  console.error(`Missed: ${misses.join('; ')}`)
  process.exitCode = 1
}
