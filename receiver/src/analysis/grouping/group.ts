import { DEFAULT_FINGERPRINT, type Frame, type IssueKind, type NoiseKind } from '@vue-witness/protocol'
import { cut, oneLine } from '../../text/clean.ts'
import { shortHash } from '../../text/short-hash.ts'
import { embeddedError } from '../stack/embedded.ts'
import { readEngineMessage } from '../stack/engine-message.ts'
import { isVueItself } from '../stack/script-url.ts'
import { commonFrames } from './call-path.ts'
import { appComponent } from './component.ts'
import { explainCircumstances } from './explain.ts'
import { failedRequest } from './failed-request.ts'
import type { Fault, ProjectRules } from './fault.ts'
import { kindOf } from './kind.ts'
import { isLoggedError } from './logged.ts'
import { judgeNoise } from './noise/judge.ts'
import { normaliseMessage, normaliseUrl } from './normalise.ts'
import { headline, identifyThrown, wordsOf } from './thrown.ts'

/**
 * Raise this with any change that gives a stored fault another fingerprint, and add a migration that lists the stored
 * issues as unread, so that `intake/upgrade` gives them alias keys.
 */
const VERSION = 3
const MAX_TITLE_LENGTH = 200
const PAGE_CAPTURES = new Set(['blank-page', 'freeze', 'crash'])

export interface Grouping {
  /** A short hash. Reports of one project and environment that share it form one issue. */
  fingerprint: string
  version: number
  kind: IssueKind
  noise: NoiseKind | null
  /** One line. */
  title: string
  /** The place to show for the issue: a frame, or only the name of a component. A finding is added after grouping. */
  site: (Pick<Frame, 'file' | 'line' | 'function'> & { finding?: string }) | null
  /** Why it is noise, or what else may lie behind it. */
  explanation: string | null
  /** It came as a warning, since it was only logged, but it is an error. */
  isLoggedError: boolean
}

/** The parts of a fingerprint, with a title and site where the message and first frame would be misleading. */
interface Identity extends Partial<Pick<Grouping, 'title' | 'site'>> {
  parts: unknown[]
}

export function group(fault: Fault, rules: ProjectRules = {}): Grouping {
  const noise = judgeNoise(fault, rules)
  // A chunk that an extension fails to load is none of the app's, and its files are no place to show.
  const isFromExtension = noise?.kind === 'extension'
  const kind = isFromExtension ? 'error' : kindOf(fault)
  const {
    parts: ofFault,
    title,
    site = kind === 'error' && !isFromExtension ? siteOf(fault) : null,
  } = identify(fault, kind)
  // Noise has issues of its own, so that ignoring one never hides a fault. A bot meets the same faults as a person.
  const ours = noise ? [noise.kind, ...(noise.parts ?? ofFault)] : ofFault
  const own = fault.fingerprint?.map((part) => (part === DEFAULT_FINGERPRINT ? ours : part))
  const parts = own?.length ? ['fingerprint', own] : ours
  return {
    fingerprint: hash(parts),
    version: VERSION,
    kind,
    noise: noise?.kind ?? (fault.sender === 'bot' ? 'bot' : null),
    title: noise?.title ?? toTitle((!noise?.parts && title) || headline(fault)),
    site,
    explanation: explainCircumstances(fault, noise),
    isLoggedError: !noise && isLoggedError(fault),
  }
}

function identify(fault: Fault, kind: IssueKind): Identity {
  const { capture, causes, request } = fault
  if (kind === 'chunk-load' || kind === 'script-error') return { parts: [kind] }
  if (capture && PAGE_CAPTURES.has(capture)) return { parts: [capture, fault.page] }
  if (isOfComponent(capture)) return identifyInComponent(fault)
  if (capture === 'resource' && request?.url) return { parts: [capture, requestParts(fault)] }
  const failure = failedRequest(fault)
  // The file of an HTTP library says nothing of the request.
  if (failure) return { parts: ['request', failure.parts], title: failure.title, site: appSiteOf(fault) }

  const isOnServer = capture === 'server' || capture === 'process'
  const [inner] = causes
  if (inner && inner.stack === embeddedError(fault)?.stack) {
    // A library pasted the real error into its message, where only Chromium's stack has a name and a message.
    const byFrames = identifyThrown({ name: null, message: '', frames: inner.frames }, isOnServer)
    const { parts } = byFrames.isExact ? byFrames : identifyThrown(inner, isOnServer)
    const title = headline(inner) || headline(fault).split('\n')[0]!
    return { parts: ['embedded', parts], title, site: siteOf({ frames: inner.frames, causes: [] }) }
  }

  const thrown = identifyThrown(fault, isOnServer)
  // One `catch` that wraps whatever it gets stands for many faults. The members of an aggregate come in any order.
  const cause = fault.name === 'AggregateError' ? undefined : causes.at(-1)
  const parts = [thrown.parts, cause && identifyThrown(cause, isOnServer).parts]
  if (thrown.isExact) return { parts: [...parts, []] }

  const component = appComponent(fault)
  const site = siteOf(fault)
  const isInLibrary = site && (!site.inApp || (site.unmapped && component !== fault.componentName))
  // A script that has no map, other than Vue's, is worth naming: it may lack its upload, or be another party's.
  const isWorthNaming = isOnServer || (site?.unmapped && !isVueItself(site.file ?? ''))
  const place = component ?? (isWorthNaming ? null : routeOf(fault))
  return {
    parts: [...parts, [component, request && requestParts(fault)]],
    ...(isInLibrary && place && shownAt(fault, place)),
  }
}

/** Whether a report has no stack, and only its component tells where to look. */
export function isOfComponent(capture: Fault['capture']): boolean {
  return capture === 'dead-click' || capture === 'shown'
}

function identifyInComponent(fault: Fault): Identity {
  const { capture, message, page } = fault
  const component = appComponent(fault)
  // A control's name may hold a count or a price. A toast is shown by one component for every page.
  const what = capture === 'shown' ? wordsOf(fault) : message.replace(/\d+/g, '')
  const place = component ?? routeOf(fault)
  return { parts: [capture, what, page, component], ...(place && shownAt(fault, place)) }
}

function routeOf({ leftPage, page }: Fault): string | null {
  return leftPage ? `navigation from ${leftPage}` : page && `route ${page}`
}

/** A library's file does not tell where in the app to look, so a component or a route takes its place. */
function shownAt(fault: Fault, name: string): Pick<Grouping, 'title' | 'site'> {
  const title = `${cut(oneLine(headline(fault)), MAX_TITLE_LENGTH / 2)} in ${name}`
  return { title, site: { file: null, line: null, function: name } }
}

function requestParts({ request }: Fault): unknown[] {
  return [request?.method?.toUpperCase(), request?.route ?? normaliseUrl(request?.url ?? ''), request?.status]
}

/** A short hash. Reports of one release that share it will also share a fingerprint after any maps arrive. */
export function traceOf(fault: Fault, { fingerprint }: Grouping): string {
  const request = fault.request && requestParts(fault)
  return hash([fingerprint, fault.componentName, request, [fault, ...fault.causes].map(traceParts)])
}

function traceParts({ name, message, frames }: Pick<Fault, 'name' | 'message' | 'frames'>): unknown[] {
  const places = frames.map(({ file, line, column }) => `${file}:${line}:${column}`)
  return [name, readEngineMessage(message), normaliseMessage(message), places]
}

export function toTitle(text: string): string {
  return cut(oneLine(text), MAX_TITLE_LENGTH) || '(no message)'
}

export function siteOf({ frames, causes }: Pick<Fault, 'frames' | 'causes'>): Frame | null {
  const candidates = [{ frames }, ...causes].flatMap((thrown) => commonFrames(thrown.frames, true))
  return candidates.find(({ inApp }) => inApp) ?? candidates[0] ?? null
}

function appSiteOf(fault: Fault): Frame | null {
  const site = siteOf(fault)
  return site?.inApp && !site.unmapped ? site : null
}

export function hash(parts: unknown[]): string {
  return shortHash(JSON.stringify(parts))
}
