import type { Frame, Level } from '@vue-witness/protocol'
import { LRUCache } from 'lru-cache'
import type { Thrown } from '../../analysis/frames/resolve-stack.ts'
import type { Grouping } from '../../analysis/grouping/group.ts'
import type { ReportHead } from '../../issues/reports/parts.ts'
import type { StoredDiagnosis } from '../../issues/reports/stored.ts'
import { shortHash } from '../../text/short-hash.ts'

/** Room for about 15,000 faults, in characters. */
const MAX_CACHE_SIZE = 30_000_000
const ENTRY_SIZE = 500
const FRAME_SIZE = 100
/** A few bytes of a stack stand for a whole excerpt of code. Past this much code in one report, frames are stored without theirs. */
const MAX_CODE_LENGTH = 60_000

/** What a report's stacks resolve to, and which issue that puts it in. */
export interface Analysis extends StoredDiagnosis {
  /** The report's causes, or else the error that its message embeds. */
  causes: Thrown[]
  grouping: Grouping
  /** The maps that it used were at least as new as this generation. */
  generation: number
  variantKey: string
}

export function storedJson({ frames, causeFrames, finding, missingMaps, missingDebugIds }: Analysis): string {
  return JSON.stringify({ frames, causeFrames, finding, missingMaps, missingDebugIds } satisfies StoredDiagnosis)
}

export function withBoundedCode(stored: StoredDiagnosis): StoredDiagnosis {
  let length = 0
  function bound(frame: Frame): Frame {
    const hasRoom = length < MAX_CODE_LENGTH
    length += codeLength(frame)
    return hasRoom ? frame : { ...frame, code: null }
  }
  return {
    ...stored,
    frames: stored.frames.map(bound),
    causeFrames: stored.causeFrames.map((stack) => stack.map(bound)),
  }
}

export interface AnalysisCache {
  get(key: string): Analysis | undefined
  set(key: string, analysis: Analysis, head: ReportHead): void
}

export function createAnalysisCache(): AnalysisCache {
  const cache = new LRUCache<string, Analysis>({ maxSize: MAX_CACHE_SIZE })
  /** Faults have most of their frames in common, as the same objects, so each is counted once. */
  const counted = new WeakSet<Frame>()

  return {
    get: (key) => cache.get(key),
    set(key, analysis, head) {
      // An analysis holds slices of the report's texts, which keep those in memory.
      let size = ENTRY_SIZE
      for (const { message, stack } of [head, ...analysis.causes]) size += message.length + (stack?.length ?? 0)
      for (const frame of [analysis.frames, ...analysis.causeFrames].flat()) {
        if (!counted.has(frame)) size += FRAME_SIZE + (frame.file?.length ?? 0) + codeLength(frame)
        counted.add(frame)
      }
      cache.set(key, analysis, { size })
    },
  }
}

function codeLength({ code }: Frame): number {
  return code?.lines.reduce((sum, line) => sum + line.length, 0) ?? 0
}

/** An error that was only logged comes as a warning, and its frames show what it is. */
export function levelAfterGrouping(level: Level, { isLoggedError }: Grouping): Level {
  return isLoggedError && level === 'warning' ? 'error' : level
}

/** While a map is missing, the `trace` keeps apart reports that the map may yet tell apart. */
export function variantKey(
  { project, environment, release }: ReportHead,
  { fingerprint, noise }: Grouping,
  trace: string | null,
): string {
  return hashParts([project, environment, release, fingerprint + (noise ?? ''), trace])
}

/** Cleaned text holds no NUL, so the parts can't run into each other. Nor does JSON. */
export function hashParts(parts: (string | number | null)[]): string {
  return shortHash(parts.join('\0'))
}
