import { createRequire } from 'node:module'
import pLimit, { type LimitFunction } from 'p-limit'
import { Piscina } from 'piscina'
import type { Job, Reply } from './worker-jobs.ts'

/** A project uses one thread at a time, so a slow map leaves a thread for the other projects. */
const MAX_THREADS = 2
const JOB_TIMEOUT_MS = 60_000
/** `source-map` decodes in a WebAssembly memory that never shrinks, and only ending the thread gives it back. */
const IDLE_MS = 2000
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 1024 }

/** Runs a job in a worker. A crash or a time-out gives a `failed` reply. */
export type RunJob = (job: Job) => Promise<Reply>

export interface MapThread {
  /** Calls `task` when a thread is free for the project. Read a map inside it, so that waiting tasks hold none. */
  withThread<T>(project: string, task: (run: RunJob) => Promise<T>): Promise<T>
  close(): Promise<void>
}

/** A thread starts when a job needs it, and again after it has crashed, hung or been idle. */
export function createMapThread(workerFile?: string, timeoutMs = JOB_TIMEOUT_MS): MapThread {
  const pool = new Piscina({
    minThreads: 0,
    maxThreads: MAX_THREADS,
    idleTimeout: IDLE_MS,
    resourceLimits: RESOURCE_LIMITS,
    // The flags of the main thread, such as `--input-type`, may not suit a worker.
    execArgv: [],
    // A thread that blocks between jobs collects no garbage meanwhile.
    atomics: 'disabled',
  })
  // A thread that fails between jobs is replaced, and no job is lost.
  pool.on('error', () => {})
  const filename = workerFile ?? createRequire(import.meta.url).resolve('#resolver-worker')
  // Tasks wait here and not in the pool, so that waiting does not count towards a job's time limit.
  const threads = pLimit(MAX_THREADS)
  const projects = new Map<string, LimitFunction>()

  async function run(job: Job): Promise<Reply> {
    const timeout = new AbortController()
    const timer = setTimeout(() => timeout.abort(), timeoutMs)
    try {
      return await pool.run(job, { filename, signal: timeout.signal })
    } catch (error) {
      const reason = timeout.signal.aborted
        ? `reading it took more than ${timeoutMs / 1000} s`
        : (error as Error).message
      return { type: 'failed', reason }
    } finally {
      clearTimeout(timer)
    }
  }

  return {
    withThread(project, task) {
      if (!projects.has(project)) projects.set(project, pLimit(1))
      return projects.get(project)!(() => threads(() => task(run)))
    },
    async close() {
      await Promise.all([...projects.values()].map((queue) => queue(() => {})))
      await pool.destroy()
    },
  }
}
