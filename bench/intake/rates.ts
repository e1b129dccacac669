import { createDatabase, startPostgres } from '../../e2e/support/postgres.ts'
import { FAULTS, type App } from './app.ts'
import { watchMemory } from './load.ts'
import { reportMaker, USERS } from './reports.ts'
import { check, checkShare, formatRate, inTurns, show } from './results.ts'
import { startWitness, type Witness } from './witness.ts'

const LEAST_SHARE_OF_RELEASE = 0.8
const LEAST_SHARE_WITH_USERS = 0.8
const MAX_MEMORY_MB = 300

/** In this order, since the faults are known only after they have been new. */
const CASES = {
  newIssues: `${FAULTS} issues, each new`,
  knownIssues: `${FAULTS} issues, all known`,
  oneFault: 'One fault',
}
type Case = keyof typeof CASES
type Subject = Record<Case, () => Promise<number>> & { stop(): Promise<number> }

/** New issues are measured on a fresh receiver each time. The last one stays for the other cases. */
function subjectOf(app: App, start: () => Promise<Witness>): Subject {
  const [oneFault, manyFaults] = [reportMaker(app, 1), reportMaker(app, FAULTS)]
  let witness: Witness | undefined
  let peakMemory = () => 0
  let peak = 0

  /** Gives the peak of memory, in MB. */
  async function stop() {
    peak = Math.max(peak, peakMemory())
    await witness?.stop()
    return peak
  }

  return {
    async newIssues() {
      await stop()
      witness = await start()
      peakMemory = watchMemory(witness.pid)
      return witness.rateOfNewIssues(manyFaults, FAULTS)
    },
    knownIssues: () => witness!.rate(manyFaults),
    oneFault: () => witness!.rate(oneFault),
    stop,
  }
}

async function measure(subject: Subject, released?: Subject) {
  for (const [key, name] of Object.entries(CASES) as [Case, string][]) {
    if (released) {
      const { own, theirs } = await inTurns({ own: subject[key], theirs: released[key] })
      checkShare(`${name}, beside the release`, own, theirs, LEAST_SHARE_OF_RELEASE)
    } else show(name, formatRate((await inTurns({ own: subject[key] })).own))
  }
  const peak = await subject.stop()
  check('Peak memory', `${peak.toFixed(0).padStart(7)} MB`, peak <= MAX_MEMORY_MB, `${MAX_MEMORY_MB} MB`)
  if (released) show('Peak memory of the release', `${(await released.stop()).toFixed(0).padStart(7)} MB`)
}

/** `releasedCli` is the built command of the release to compare with. */
export async function measureRates(app: App, releasedCli?: string) {
  const own = subjectOf(app, () => startWitness(app))
  if (!releasedCli) return measure(own)
  const released = subjectOf(app, () => startWitness(app, { cli: releasedCli }))
  await measure(own, released)
}

export async function measurePostgres(app: App) {
  const server = await startPostgres()
  try {
    const postgres = subjectOf(app, async () => startWitness(app, { databaseUrl: await createDatabase(server.url) }))
    await measure(postgres)
  } finally {
    await server.stop()
  }
}

/** What it costs to keep each user's latest report. */
export async function measureUsers(app: App) {
  const witness = await startWitness(app)
  const [named, anonymous] = [true, false].map((namesUsers) => reportMaker(app, 1, 'production', namesUsers))
  const rates = await inTurns({ named: () => witness.rate(named!), anonymous: () => witness.rate(anonymous!) })
  checkShare(`A storm of ${USERS} users, beside one of none`, rates.named, rates.anonymous, LEAST_SHARE_WITH_USERS)
  await witness.stop()
}
