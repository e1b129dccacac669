import { setImmediate as nextTurn } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import type { Artifact, ArtifactSource } from '../artifacts/artifact.ts'
import type { Position, Result } from '../frame-at.ts'
import type { MapThread, RunJob } from './map-thread.ts'

const MAX_CACHED_LENGTH = 1_000_000
const ENTRY_OVERHEAD = 200
const MAX_FAILED_MAPS = 1000
/** A map that hangs the worker must not do so for every report. */
const RETRY_AFTER_MS = 60_000

/** A `failure` is the whole map's, and another upload may mend it. */
type Outcome = Result | { failure: string }

interface Lookup {
  position: Position
  waiters: { resolve(outcome: Outcome): void; reject(error: unknown): void }[]
}

/** The positions that are waiting for one map, by their cache keys. */
type Batch = Map<string, Lookup>

/** Looks a position up in a cache, or else in a worker, together with the others that are waiting for the same map. */
export function createPositionBatcher(source: ArtifactSource, thread: MapThread) {
  const cache = new LRUCache<string, Outcome>({
    maxSize: MAX_CACHED_LENGTH,
    sizeCalculation: (outcome) => JSON.stringify(outcome).length + ENTRY_OVERHEAD,
  })
  const failures = new LRUCache<string, string>({ max: MAX_FAILED_MAPS, ttl: RETRY_AFTER_MS })
  const batches = new Map<string, Batch>()

  /** Gives the outcomes of the first positions, as many as the worker had time for. */
  async function locate(run: RunJob, artifact: Artifact, key: string, batch: Batch): Promise<Outcome[]> {
    const { mapHash, scriptHash, hints, path } = artifact
    const positions = [...batch.values()].map(({ position }) => position)
    const failAll = (failure: string) => positions.map(() => ({ failure }))
    const earlierFailure = failures.get(key)
    if (earlierFailure) return failAll(earlierFailure)

    const job = { type: 'locate' as const, key, positions }
    let reply = await run(job)
    if (reply.type === 'needs-files') {
      const [map, script] = await Promise.all([source.read(mapHash), source.read(scriptHash)])
      if (!map) return failAll(`the map of ${path} has been deleted`)
      reply = await run({ ...job, files: { hints, map, script } })
    }
    if (reply.type === 'located') return reply.results
    const reason = `the map of ${path} can't be read${reply.type === 'failed' ? `: ${reply.reason}` : ''}`
    failures.set(key, reason)
    return failAll(reason)
  }

  /** Runs jobs until the batch is empty. Positions may join it meanwhile. */
  async function drain(project: string, artifact: Artifact, key: string, batch: Batch): Promise<void> {
    try {
      while (batch.size > 0) {
        // The requests of one turn of the event loop then share a job, and afterwards a commit.
        await nextTurn()
        const outcomes = await thread.withThread(project, (run) => locate(run, artifact, key, batch))
        for (const [index, [id, { waiters }]] of [...batch].slice(0, outcomes.length).entries()) {
          const outcome = outcomes[index]!
          if (!failedMap(outcome)) cache.set(id, outcome)
          for (const { resolve } of waiters) resolve(outcome)
          batch.delete(id)
        }
      }
    } catch (error) {
      for (const { waiters } of batch.values()) for (const { reject } of waiters) reject(error)
    }
    batches.delete(key)
  }

  return (project: string, artifact: Artifact, key: string, position: Position): Outcome | Promise<Outcome> => {
    const id = key + JSON.stringify(position)
    return (
      cache.get(id) ??
      new Promise((resolve, reject) => {
        const batch: Batch = batches.get(key) ?? new Map()
        if (!batch.has(id)) batch.set(id, { position, waiters: [] })
        batch.get(id)!.waiters.push({ resolve, reject })
        if (batches.has(key)) return
        batches.set(key, batch)
        void drain(project, artifact, key, batch)
      })
    )
  }
}

function failedMap(outcome: Outcome): boolean {
  return typeof outcome === 'object' && 'failure' in outcome
}
