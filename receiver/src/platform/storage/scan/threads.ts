import { once } from 'node:events'
import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'
import { SECOND } from '../../../time/units.ts'
import type { Answer, Question } from './worker.ts'

const IDLE_TIME = 10 * SECOND
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 4 }

export interface ScanThreads {
  ask(question: NonNullable<Question>): Promise<unknown[]>
  /** Call when no question is open. */
  close(): Promise<void>
}

/** Runs queries on a SQLite file in threads, which start when they are needed and end when they are idle. */
export function createScanThreads(file: string): ScanThreads {
  const idle = new Map<Worker, NodeJS.Timeout>()

  function take(): Worker {
    const worker = [...idle.keys()].at(-1)
    if (worker) return wake(worker)
    const script = createRequire(import.meta.url).resolve('#scan-worker')
    return new Worker(script, { workerData: file, resourceLimits: RESOURCE_LIMITS, execArgv: [] })
  }

  function wake(worker: Worker): Worker {
    clearTimeout(idle.get(worker))
    idle.delete(worker)
    worker.ref()
    return worker
  }

  function end(worker: Worker): Promise<unknown> {
    wake(worker).postMessage(null)
    return once(worker, 'exit').catch(() => undefined)
  }

  async function ask(question: Question): Promise<unknown[]> {
    const worker = take()
    worker.postMessage(question)
    // This rejects if the thread crashes, which is then not used again.
    const [answer] = (await once(worker, 'message')) as [Answer]
    worker.unref()
    idle.set(worker, setTimeout(end, IDLE_TIME, worker).unref())
    if ('rows' in answer) return answer.rows
    throw Object.assign(new Error(answer.message), { code: answer.code })
  }

  return {
    ask,
    async close() {
      await Promise.all([...idle.keys()].map(end))
    },
  }
}
