import { LRUCache } from 'lru-cache'
import type { Artifact, ArtifactSource } from '../artifacts/artifact.ts'
import type { Position, Result } from '../frame-at.ts'
import { createFairQueue, type Asker } from './fair-queue.ts'
import type { Ask, MapThread } from './map-thread.ts'

const MAX_CACHED_LENGTH = 1_000_000
const ENTRY_OVERHEAD = 200
const MAX_FAILED_MAPS = 1000
/** A map that hangs the worker must not do so for every report. */
const RETRY_AFTER_MS = 60_000

/** A `failure` is the whole map's, and another upload may mend it. */
type Outcome = Result | { failure: string }

interface Question {
  id: string
  artifact: Artifact
  key: string
  position: Position
  answer(outcome: Outcome | Promise<Outcome>): void
}

/** Answers from a cache, and otherwise asks the worker: in short jobs, each with the positions that wait for one map. */
export function createPositionBatcher(source: ArtifactSource, thread: MapThread) {
  const cache = new LRUCache<string, Outcome>({
    maxSize: MAX_CACHED_LENGTH,
    sizeCalculation: (outcome) => JSON.stringify(outcome).length + ENTRY_OVERHEAD,
  })
  const failures = new LRUCache<string, string>({ max: MAX_FAILED_MAPS, ttl: RETRY_AFTER_MS })
  const waiting = createFairQueue<Question>()
  let isAsking = false

  /** By id, for at least the first question. All are about one map. */
  async function locate(ask: Ask, questions: Question[]): Promise<Map<string, Outcome>> {
    const { key, artifact } = questions[0]!
    const { mapHash, scriptHash, hints, path } = artifact
    const positions = new Map(questions.map(({ id, position }) => [id, position]))
    const ids = [...positions.keys()]
    const failAll = (failure: string) => new Map(ids.map((id) => [id, { failure }]))
    const earlierFailure = failures.get(key)
    if (earlierFailure) return failAll(earlierFailure)

    const job = { type: 'locate' as const, key, positions: [...positions.values()] }
    let reply = await ask(job)
    if (reply.type === 'needs-files') {
      const [map, script] = await Promise.all([source.read(mapHash), source.read(scriptHash)])
      if (!map) return failAll(`the map of ${path} has been deleted`)
      reply = await ask({ ...job, files: { hints, map, script } })
    }
    if (reply.type !== 'located') {
      const reason = `the map of ${path} can't be read${reply.type === 'failed' ? `: ${reply.reason}` : ''}`
      failures.set(key, reason)
      return failAll(reason)
    }
    const byId = new Map(reply.results.map((result, index) => [ids[index]!, result]))
    for (const [id, outcome] of byId) cache.set(id, outcome)
    return byId
  }

  async function answerSome(ask: Ask): Promise<void> {
    const all = waiting.deal()
    const questions = all.filter(({ key }) => key === all[0]!.key)
    const located = locate(ask, questions)
    // If the source has failed, each question gets that rejection.
    const outcomes = await located.catch(() => new Map(questions.map(({ id }) => [id, located as Promise<never>])))
    // The same may have been asked again meanwhile.
    waiting.keep(({ id, answer }) => {
      const outcome = outcomes.get(id)
      if (outcome) answer(outcome)
      return !outcome
    })
    isAsking = !waiting.isEmpty()
    if (isAsking) void thread.inTurn(answerSome)
  }

  return (asker: Asker, artifact: Artifact, key: string, position: Position): Outcome | Promise<Outcome> => {
    const id = key + JSON.stringify(position)
    const known = cache.get(id)
    if (known) return known
    if (!isAsking) void thread.inTurn(answerSome)
    isAsking = true
    return new Promise((answer) => waiting.add(asker, { id, artifact, key, position, answer }))
  }
}
