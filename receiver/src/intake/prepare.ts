import { HttpError } from '../platform/http/errors.ts'
import { createGate } from '../time/gate.ts'
import { restAfter, SLICE_MS } from '../time/pace.ts'
import { readClues } from './clues.ts'
import type { Entry } from './count/entry.ts'
import type { Diagnoser } from './diagnose.ts'
import { measure } from './read/measure.ts'
import { readReport, type Arrival } from './read/read-report.ts'

const MAX_SIZE_READ_PER_TURN = 250_000
/** Even an empty report takes as long to read as one of this size. */
const SIZE_PER_REPORT = 1000

/** Checks, resolves and groups the reports of one request. */
export type Prepare = (values: unknown[], arrival: Arrival) => Promise<(Entry | HttpError)[]>

export function createPreparer(diagnoser: Diagnoser): Prepare {
  const reading = createGate(MAX_SIZE_READ_PER_TURN)

  async function prepare(value: unknown, arrival: Arrival): Promise<Entry | HttpError> {
    const extent = measure(value)
    const { size } = extent
    // Parsing and measuring it have had a long turn already.
    if (size > MAX_SIZE_READ_PER_TURN) await restAfter(SLICE_MS)
    const report = await reading.pass(arrival, SIZE_PER_REPORT + size, () => readReport(value, arrival, extent))
    if (report instanceof HttpError) return report
    const { head } = report
    const clues = readClues(head, report.sent)
    const diagnosis = await diagnoser.diagnose(head, clues, arrival)
    head.causes = diagnosis.causes
    if (diagnosis.grouping.isLoggedError && head.level === 'warning') head.level = 'error'
    return { report, clues, diagnosis, size }
  }

  return (values, arrival) => Promise.all(values.map((value) => prepare(value, arrival)))
}
