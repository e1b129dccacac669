import type { Receipt } from '@vue-witness/protocol'
import { stopAll } from '../core/guard.ts'
import { post } from '../core/post.ts'
import type { Extension } from '../extension.ts'
import { watchAnswers } from './answers.ts'
import { watchScripts } from './code.ts'
import { maskVisit } from './mask-visit.ts'
import { watchSteps } from './steps.ts'
import { createTape, type Visit } from './tape.ts'

/** Of the reports that the receiver has yet to answer. */
const MAX_WAITING = 10

/**
 * Keeps a visit's answers and steps in the page. When the receiver asks, it sends them with stand-ins in the place of
 * all that could be private, and the issue gets a test that fails in the same way.
 */
export function reproduction(): Extension {
  return (host) => {
    const tape = createTape(host)
    const [readCode, stopScripts] = watchScripts()
    const waiting = new Map<string, [visit: Visit, message: string, origins: string[]]>()

    async function send(id: string): Promise<void> {
      const [visit, message, origins] = waiting.get(id)!
      const recording = await maskVisit(visit, message, await readCode(origins), tape.typed)
      await post(`${host.projectUrl}/reports/${id}/recording`, JSON.stringify(recording))
    }

    function onReceipt({ ids, record = [] }: Receipt): void {
      // Whatever fails, nothing is sent. The receiver asks the next visitor.
      for (const id of record) send(id).catch(() => {})
      for (const id of ids) waiting.delete(id)
    }

    host.on('draft', ({ clues }) => (clues!.recorded = tape.isReplayable()))
    host.on('report', ({ id, message, clues }) => {
      if (!waiting.has(id!)) waiting.set(id!, [tape.copy(), message, clues!.origins!])
      if (waiting.size > MAX_WAITING) waiting.delete([...waiting.keys()][0]!)
    })
    return stopAll([stopScripts, watchAnswers(tape, onReceipt), watchSteps(tape)])
  }
}
