import { setTimeout as pause } from 'node:timers/promises'
import { describeHealth, formatRelease, type Release, type Verdict } from '@vue-witness/protocol'
import axios from 'axios'
import { UserError } from '../platform/user-error.ts'
import { SECOND } from '../time/units.ts'

const ASK_EVERY = 5 * SECOND
const TIMEOUT = 15 * SECOND

interface Question {
  endpoint: string
  token: string
  project: string
  environment: string
  name: string
}

/** Asking again may help, as while the receiver restarts. */
class NoAnswer extends UserError {}

/** Asks until there is a verdict or the time is up, and prints what it learns. */
export async function awaitVerdict(question: Question, wait: number, print: (line: string) => void): Promise<Verdict> {
  const deadline = Date.now() + wait
  for (let said = ''; ; await pause(Math.min(ASK_EVERY, Math.max(deadline - Date.now(), 0)))) {
    const isLast = Date.now() >= deadline
    try {
      const release = await ask(question)
      const words = release ? describeHealth(release) : 'Nothing has been uploaded for it, and no visit has named it.'
      if (words !== said) print(`${formatRelease(question.name)} in ${question.environment}: ${words}`)
      said = words
      const verdict = release?.health.verdict ?? 'unknown'
      const hasNoBaseline = !!release?.liveAt && !release.previous?.visits
      if (verdict !== 'unknown' || hasNoBaseline || isLast) return verdict
    } catch (error) {
      if (isLast || !(error instanceof NoAnswer)) throw error
    }
  }
}

async function ask({ endpoint, token, project, environment, name }: Question): Promise<Release | undefined> {
  const url = `${endpoint.replace(/\/+$/, '')}/api/projects/${encodeURIComponent(project)}/releases`
  const request = { params: { environment, name }, headers: { authorization: `Bearer ${token}` }, timeout: TIMEOUT }
  const { status, data } = await axios.get(url, { ...request, validateStatus: null }).catch((error: Error) => {
    throw new NoAnswer(`Could not reach ${endpoint}: ${error.message || 'no connection'}`)
  })
  if (status === 200 && Array.isArray(data?.releases)) {
    const release: Release | undefined = data.releases[0]
    if (release && !release.health) throw new UserError(`The receiver at ${endpoint} is too old to judge releases.`)
    return release
  }
  const reason = data?.error?.message ?? 'That is not how a receiver answers. Check --endpoint.'
  const advice = status === 401 || status === 403 ? ' VUE_WITNESS_TOKEN needs the scope "read" in this project.' : ''
  throw new (status === 429 || status >= 500 ? NoAnswer : UserError)(
    `${endpoint} answered ${status}: ${reason}${advice}`,
  )
}
