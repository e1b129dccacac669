import { setTimeout as pause } from 'node:timers/promises'
import { describeHealth, formatRelease, type Release, type Verdict } from '@vue-witness/protocol'
import { UserError } from '../platform/user-error.ts'
import { SECOND } from '../time/units.ts'
import { ask, NoAnswer, type Reader } from './ask.ts'

const ASK_EVERY = 5 * SECOND

interface Question extends Reader {
  project: string
  environment: string
  name: string
}

/** Asks until there is a verdict or the time is up, and prints what it learns. */
export async function awaitVerdict(question: Question, wait: number, print: (line: string) => void): Promise<Verdict> {
  const deadline = Date.now() + wait
  for (let said = ''; ; await pause(Math.min(ASK_EVERY, Math.max(deadline - Date.now(), 0)))) {
    const isLast = Date.now() >= deadline
    try {
      const release = await readRelease(question)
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

async function readRelease({ project, environment, name, ...reader }: Question): Promise<Release | undefined> {
  const path = `/api/projects/${encodeURIComponent(project)}/releases?${new URLSearchParams({ environment, name })}`
  const [release] = (await ask<{ releases: Release[] }>(reader, path, (data) => Array.isArray(data?.releases))).releases
  if (release && !release.health)
    throw new UserError(`The receiver at ${reader.endpoint} is too old to judge releases.`)
  return release
}
