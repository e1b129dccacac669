import type { Resolver, Thrown } from '../../analysis/frames/resolve-stack.ts'
import { withoutMounting } from '../../analysis/grouping/call-path.ts'
import type { Fault, ProjectRules } from '../../analysis/grouping/fault.ts'
import { isThirdParty } from '../../analysis/grouping/noise/foreign.ts'
import { embeddedError } from '../../analysis/stack/embedded.ts'
import { readScriptUrl } from '../../analysis/stack/script-url.ts'
import type { ReportHead } from '../../issues/reports/parts.ts'
import type { StoredDiagnosis } from '../../issues/reports/stored.ts'
import type { Config } from '../../platform/config/schema.ts'
import { createWorkQueue, type WorkQueue } from '../../platform/work-queue.ts'
import { cleanName } from '../../text/clean.ts'
import type { Clues } from '../clues.ts'
import { asOrdinaryApp, withAppOrigin } from './own-extension.ts'

/** Enough to keep the map thread busy, and few enough that a report with a higher priority soon gets its turn. */
const STACKS_AT_ONCE = 64

export interface ResolvedReport {
  stored: StoredDiagnosis
  /** The report's causes, or else the error that its message embeds. */
  causes: Thrown[]
  fault: Fault
  rules: ProjectRules
}

export type ResolveFrames = (head: ReportHead, clues: Clues, priority?: number) => Promise<ResolvedReport>

/** Resolves a report's stacks, and gathers what grouping needs. */
export function createFrameResolver(resolver: Resolver, { projects }: Config): ResolveFrames {
  // Each project has its own queue, since reports that wait for a slow map would fill a shared one.
  const queues = new Map<string, WorkQueue>()

  return async (sent, clues, priority = 0) => {
    const head = asOrdinaryApp(sent, clues.extensionIds)
    const isExtension = clues.extensionIds.length > 0
    const queue = queues.get(head.project) ?? createWorkQueue(STACKS_AT_ONCE)
    queues.set(head.project, queue)
    const resolve = (thrown: Thrown) => queue(priority, () => resolver.resolve(head, thrown))
    const rules = projects[head.project] ?? {}
    const page = { origin: clues.origin, capture: head.capture, witnessed: clues.witnessed, isExtension }
    const embedded = head.causes.length === 0 && embeddedError(head)
    const inner = embedded ? [embedded] : head.causes
    // One at a time, so that no other report waits behind all the frames of a report with many causes.
    const stacks = [await resolve(head)]
    for (const cause of inner) stacks.push(await resolve(cause))
    const [frames = [], ...causeFrames] = stacks.map((stack) =>
      withoutMounting(
        stack.frames.map((frame) =>
          frame.inApp && isThirdParty(frame, page, rules) ? { ...frame, inApp: false } : frame,
        ),
      ),
    )
    const causes = inner.map((cause, index) => ({ ...cause, frames: causeFrames[index]! }))
    const loggedFrom = clues.loggedFrom && withAppOrigin(clues.loggedFrom, clues.extensionIds)
    const logged = loggedFrom && (await resolve({ name: null, message: '', stack: loggedFrom }))
    const loggedAt = (logged && logged.frames.find(({ file }) => file !== null)) || null
    const missingMaps = [...new Set(stacks.flatMap((stack) => stack.missingMaps))]
    // An error in the message is the fault itself. A cause is another error, from another line.
    const isEmbedded = inner[0] && (embedded || inner[0].stack === embeddedError(head)?.stack)
    const { finding } = stacks[isEmbedded ? 1 : 0]!
    return {
      stored: { frames, causeFrames, finding, missingMaps, missingDebugIds: debugIdsOf(missingMaps, head) },
      fault: toFault(head, clues, { frames, causes, loggedAt }),
      causes: inner,
      rules,
    }
  }
}

/** Field by field, since spreading these allocates about 10 kB for each new fault. */
function toFault(head: ReportHead, clues: Clues, found: Pick<Fault, 'frames' | 'causes' | 'loggedAt'>): Fault {
  return {
    name: head.name,
    message: head.message,
    stack: head.stack,
    capture: head.capture,
    fingerprint: head.fingerprint,
    request: head.request,
    userAgent: head.userAgent,
    componentName: head.componentName,
    page: head.page,
    ancestors: clues.ancestors.map(cleanName),
    origin: clues.origin,
    routeIds: clues.routeIds,
    leftPage: clues.leftPage,
    code: clues.code,
    isExtension: clues.extensionIds.length > 0,
    sender: clues.sender,
    witnessed: clues.witnessed,
    frames: found.frames,
    causes: found.causes,
    loggedAt: found.loggedAt,
  }
}

function debugIdsOf(scripts: string[], { debugIds }: ReportHead): string[] | undefined {
  const named = Object.entries(debugIds ?? {}).filter(([url]) => scripts.includes(readScriptUrl(url).address))
  return named.length > 0 ? named.map(([, id]) => id) : undefined
}

/** A map that has been deleted since must not take away the frames that it gave. */
export function hasLostMap(before: StoredDiagnosis, now: Pick<StoredDiagnosis, 'missingMaps'>): boolean {
  return now.missingMaps.some((script) => !before.missingMaps.includes(script))
}
