import type { Frame, IssueDetails, StoredReport } from '@vue-witness/protocol'
import { badValueOf } from '../../analysis/answers/bad-value.ts'
import type { Leads } from '../../analysis/change/leads.ts'
import type { MapThread } from '../../analysis/frames/thread/map-thread.ts'
import { parseStack } from '../../analysis/stack/parse.ts'
import { readScriptUrl } from '../../analysis/stack/script-url.ts'
import { isKnownToLack, type ReleaseSources, type Sources, type StoredMap } from '../../releases/source-files.ts'

const MAX_FRAMES = 10
/** A mail waits for this, so once the files of the stack are found, no more than this much of a release's maps is read. */
const MAX_BYTES_BEYOND_STACK = 20_000_000

/** What the uploaded sources tell of an issue's cause. */
export type SourceAnalysis = Pick<IssueDetails, 'change' | 'propMismatch'> & { leads?: Leads | undefined }

/** The app's frames that have a line, with the first in the issue's file ahead of the others. */
export function framesToCompare(report: StoredReport, file: string | null): Frame[] {
  const frames = [report, ...report.causes].flatMap(({ frames }) => frames).filter(({ inApp }) => inApp)
  const failing = frames.find((frame) => frame.file === file)
  const hasLine = ({ unmapped, line }: Frame): boolean => unmapped === null && line !== null
  if (!failing || !hasLine(failing)) return []
  return [failing, ...frames.filter((frame) => frame !== failing && hasLine(frame))].slice(0, MAX_FRAMES)
}

/** Compares the report's release with an earlier one, if there is one. Parsing and diffing run in the worker thread. */
export async function compareReleases(
  sources: Sources,
  thread: MapThread,
  report: StoredReport,
  frames: Frame[],
  previousRelease: string | undefined,
): Promise<SourceAnalysis> {
  const { project, component, breadcrumbs, finding } = report
  const calls = [report, ...report.causes].flatMap(({ stack, message }) => parseStack(stack ?? '', message))
  const scripts = [...new Set(calls.flatMap(({ url }) => (url ? readScriptUrl(url).fileName : [])))].slice(
    0,
    MAX_FRAMES,
  )
  const isEnough = (files: Map<string, unknown>, bytes: number): boolean =>
    bytes > MAX_BYTES_BEYOND_STACK && frames.every(({ file }) => files.has(file!))

  async function read(release: string | null): Promise<ReleaseSources> {
    const maps = await sources.list({ ...report, release })
    const rankOf = ({ fileName }: StoredMap): number =>
      Math.max(0, ...scripts.map((name) => sharedStart(name, fileName)))
    return sources.read(
      project,
      maps.toSorted((one, other) => rankOf(other) - rankOf(one)),
      isEnough,
    )
  }

  const after = [...(await read(report.release)).files.values()]
  const earlier = previousRelease && after.length > 0 ? await read(previousRelease) : undefined
  const before = after.flatMap((file) => {
    const isNew = earlier && !file.isAdded && isKnownToLack(earlier, file)
    return earlier?.files.get(file.path) ?? (isNew ? { ...file, content: '' } : [])
  })

  const failure = {
    frames,
    component,
    breadcrumbs,
    expression: finding?.expression,
    culprit: badValueOf(report)?.expression,
  }
  const reply = await thread.withThread(project, (run) => run({ type: 'compare', ...failure, after, before }))
  if (reply.type !== 'compared') return { change: null, propMismatch: null }
  const { difference, propMismatch, leads } = reply
  return {
    change: difference && { release: report.release!, previousRelease: previousRelease!, ...difference },
    propMismatch,
    leads,
  }
}

/** A script keeps the start of its name from one build to the next, while its hash changes. */
function sharedStart(one: string, other: string): number {
  let length = 0
  while (length < one.length && one[length] === other[length]) length++
  return length
}
