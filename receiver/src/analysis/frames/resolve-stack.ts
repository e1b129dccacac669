import type { ContentKind, Finding, Frame, SentCall } from '@vue-witness/protocol'
import { parseTypeError } from '../stack/type-error.ts'
import { failedPattern, failedRead, failureOf } from '../stack/engine-message.ts'
import { parseStack, type Call } from '../stack/parse.ts'
import { isScriptName, isVaporRuntime, looksLikeAppScript, readScriptUrl } from '../stack/script-url.ts'
import type { ArtifactSource, Scope } from './artifacts/artifact.ts'
import { createArtifactFinder, type FoundArtifact } from './artifacts/find.ts'
import type { Located, Position } from './frame-at.ts'
import { frameNeedingNoMap, fromSentCall } from './sent-calls.ts'
import { createPositionBatcher } from './thread/batch-positions.ts'
import { createMapThread, type MapThread } from './thread/map-thread.ts'
import { TRAITS, type ResolvedFrame } from './traits.ts'

export interface Thrown {
  name: string | null
  message: string
  stack: string | null
  /** They take the place of `stack`. */
  calls?: SentCall[] | undefined
}

export interface ResolvedStack {
  frames: Frame[]
  finding?: Finding
  /** The URLs, with no query, of the scripts for which a later upload could still bring a map. */
  missingMaps: string[]
}

export interface Resolver {
  /** Rejects only if the artifact source fails. A bad stack or map gives unmapped frames. Stacks may share a frame. */
  resolve(scope: Scope, thrown: Thrown): Promise<ResolvedStack>
  /** Why an uploaded map or script can't be read, or `null` if it can. */
  check(project: string, kind: ContentKind, gzipped: Uint8Array): Promise<string | null>
  /** Drops what is cached about which artifacts a project has. */
  forget(project: string): void
  close(): Promise<void>
}

const NO_SCRIPT: FoundArtifact = { reason: 'native or evaluated code' }
const NOT_IN_MAP = 'the map has nothing for this position'
const BESIDE_MISFIT = 'another call does not fit the uploaded script: it was wrapped or changed after the upload'
/** Where transpilers keep the functions that stand in for newer syntax. */
const HELPER_FILE = /node_modules\/(?:@babel\/runtime[\w-]*\/helpers|@swc\/helpers)\//
const MAX_HELPER_FRAMES = 2

export function createResolver(source: ArtifactSource, thread: MapThread = createMapThread()): Resolver {
  const artifacts = createArtifactFinder(source)
  const locate = createPositionBatcher(source, thread)
  const known = new WeakMap<Located, ResolvedFrame>()

  /** Most callers recur from fault to fault. Sharing one frame object among them saves memory in the analysis cache. */
  function sharedFrame(found: Located): ResolvedFrame {
    if (!known.has(found)) known.set(found, mapped(found, false))
    return known.get(found)!
  }

  async function resolve(scope: Scope, thrown: Thrown): Promise<ResolvedStack> {
    const { name, stack, message, calls: sent } = thrown
    const calls = sent?.map(fromSentCall) ?? parseStack(stack ?? '', message)
    const missingMaps = new Set<string>()
    const misfits: Call[] = []
    const typeError = parseTypeError(name, message)
    const mayBeFromHelper = typeError?.kind === 'iterate' || typeError?.key === 'apply' || !!typeError?.constant
    const findings: (Finding | undefined)[] = []
    const scripts = new Map<string, Promise<FoundArtifact>>()

    function findScript(url: string): Promise<FoundArtifact> {
      if (!scripts.has(url)) scripts.set(url, artifacts.find(scope, url))
      return scripts.get(url)!
    }

    async function resolveCall(call: Call, index: number): Promise<ResolvedFrame | undefined> {
      const { url, line, column, isAsync } = call
      const written = frameNeedingNoMap(call)
      if (written) return written
      if (call.isWasm) return { ...unmapped(call, 'part of a WebAssembly module'), inApp: false }
      const match = url === null ? NO_SCRIPT : await findScript(url)
      if (!match.artifact) {
        if (match.address) missingMaps.add(match.address)
        return unmapped(call, match.reason)
      }
      if (line === null || column === null) return unmapped(call, 'the stack gives no column')
      const inner = calls[index - 1]
      const position: Position = { line, column, isRepeat: inner?.url === url && inner.function === call.function }
      if (inner) position.failedRead = getterRead(inner)
      else if (!call.isEvaluating) Object.assign(position, readFailure(name, message), { typeError })
      if (inner && index <= MAX_HELPER_FRAMES && mayBeFromHelper) Object.assign(position, { typeError, isCaller: true })
      const found = await locate(scope.project, match.artifact, match.key, position)
      if (found === 'repeat') return
      if ('failure' in found) {
        missingMaps.add(match.address)
        return unmapped(call, found.failure)
      }
      if ('reason' in found && found.isMisfit) misfits.push(call)
      if ('reason' in found) return { ...unmapped(call, found.reason), inApp: found.inApp && looksLikeAppScript(url!) }
      findings[index] = found.finding
      return isAsync || (index > 0 && found.isAwaiting) ? mapped(found, true) : sharedFrame(found)
    }

    const resolved = await Promise.all(calls.map(resolveCall))
    const isBuilt = misfits.length > 0 || resolved.some((frame) => frame?.unmapped === null)
    const frames = resolved.flatMap((frame, index) => {
      const call = calls[index]!
      if (frame && isAddedByVapor(frame, resolved[index - 1])) return { ...unmapped(call, NOT_IN_MAP), inApp: false }
      if (frame?.unmapped === null)
        return misfits.some((misfit) => discredits(misfit, call)) ? unmapped(call, BESIDE_MISFIT) : frame
      // If the stack has frames of a build, a script inline in the page is a runtime or a snippet, not the app's code.
      return frame && isBuilt && isInPage(call) ? { ...frame, inApp: false } : (frame ?? [])
    })
    const first = frames.findIndex(({ file }) => !HELPER_FILE.test(file ?? ''))
    const finding = frames[first]?.code ? findings[first] : undefined
    return {
      frames: frames.map((frame, index) => (index === first ? frame : unmarked(frame))),
      finding,
      missingMaps: [...missingMaps].sort(),
    }
  }

  return {
    resolve,
    async check(project, kind, gzipped) {
      const reply = await thread.withThread(project, (run) => run({ type: 'check', kind, gzipped }))
      return reply.type === 'failed' ? reply.reason : null
    },
    forget: artifacts.forget,
    close: thread.close,
  }
}

function readFailure(name: string | null, message: string): Pick<Position, 'failedRead' | 'failedPattern' | 'failure'> {
  return { failedRead: failedRead(message), failedPattern: failedPattern(message), failure: failureOf(name, message) }
}

/** Firefox points at the start of the expression that ran a getter, and tells which only in the getter's name. */
function getterRead({ function: name }: Call): string | undefined {
  return name?.match(/^get ([\w$]+)$/)?.[1]?.replace(/^/, '.')
}

/**
 * One mismatch puts the script's other frames in doubt, since they may fit by chance. A mismatch on line 1 affects only
 * that line, because a wrapper such as qiankun's shifts no other.
 */
function discredits(misfit: Call, call: Call): boolean {
  return misfit.url === call.url && (misfit.line !== 1 || call.line === 1)
}

/** Vapor maps the call that creates a child component to the top of the file, outside its script and its template. */
function isAddedByVapor({ file, line, code, function: name }: Frame, callee: Frame | undefined): boolean {
  return !!line && !!code && name === null && !!file?.endsWith('.vue') && isVaporRuntime(callee?.file ?? '')
}

function unmarked(frame: ResolvedFrame): ResolvedFrame {
  return frame.code?.marks ? { ...frame, code: { firstLine: frame.code.firstLine, lines: frame.code.lines } } : frame
}

function isInPage({ url }: Call): boolean {
  return url !== null && /^https?:/.test(url) && !isScriptName(readScriptUrl(url).fileName)
}

function mapped(found: Located, isAsync: boolean): ResolvedFrame {
  const { file, line, column, function: name, inApp, code, anchor, isTailCall } = found
  return { file, line, column, function: name, inApp, code, unmapped: null, [TRAITS]: { anchor, isTailCall, isAsync } }
}

function unmapped({ url, line, column, function: name, isAsync, sent }: Call, reason: string): ResolvedFrame {
  return {
    file: url,
    line: line || null,
    column: line ? column : null,
    function: name,
    inApp: sent?.inApp ?? (url !== null && looksLikeAppScript(url)),
    code: sent?.code ?? null,
    unmapped: reason,
    [TRAITS]: { anchor: null, isTailCall: false, isAsync },
  }
}
