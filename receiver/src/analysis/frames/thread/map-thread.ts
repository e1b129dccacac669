import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'
import type { Job, Reply } from './worker-jobs.ts'

const JOB_TIMEOUT_MS = 60_000
/** Only ending the thread gives back the WebAssembly memory that its largest map took. */
const IDLE_MS = 10_000
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 1024 }

export type Ask = (job: Job) => Promise<Reply>

export interface MapThread {
  /** Tasks run one at a time, so that one map at most is in transit, and a crash has one cause. */
  inTurn<T>(task: (ask: Ask) => Promise<T>): Promise<T>
  close(): Promise<void>
}

/** The worker starts with its first job, and again after it has crashed, hung or been idle. */
export function createMapThread(workerFile?: string, timeoutMs = JOB_TIMEOUT_MS): MapThread {
  let worker: Worker | undefined
  let settle: ((reply: Reply) => void) | undefined
  let timer: NodeJS.Timeout | undefined
  let queue: Promise<unknown> = Promise.resolve()

  function start(): Worker {
    const file = workerFile ?? createRequire(import.meta.url).resolve('#resolver-worker')
    // The flags of the main thread, such as `--input-type`, may not suit a worker.
    const started = new Worker(file, { resourceLimits: RESOURCE_LIMITS, execArgv: [] })
    const onFailure = (reason: string) => started === worker && void stop(reason)
    return started
      .on('message', (reply: Reply) => started === worker && settle?.(reply))
      .on('error', (error) => onFailure(error.message))
      .on('exit', () => onFailure('the thread that was reading it ended'))
  }

  async function stop(reason: string): Promise<void> {
    const stopping = worker
    worker = undefined
    settle?.({ type: 'failed', reason })
    clearTimeout(timer)
    await stopping?.terminate()
  }

  function ask(job: Job): Promise<Reply> {
    return new Promise((resolve) => {
      worker ??= start()
      clearTimeout(timer)
      timer = setTimeout(stop, timeoutMs, `reading it took more than ${timeoutMs / 1000} s`)
      settle = (reply) => {
        settle = undefined
        clearTimeout(timer)
        timer = setTimeout(stop, IDLE_MS, 'idle').unref()
        worker?.unref()
        resolve(reply)
      }
      worker.postMessage(job)
    })
  }

  return {
    inTurn(task) {
      const result = queue.then(() => task(ask))
      queue = result.catch(() => {})
      return result
    },
    async close() {
      // A task may leave another behind it.
      for (let awaited; awaited !== queue;) await (awaited = queue)
      await stop('closed')
    },
  }
}
