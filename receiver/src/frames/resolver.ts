import type { ArtifactEntry, Frame } from '@vue-witness/protocol'
import { failedPattern, failedRead } from '../stack/engine-message.ts'
import { parseStack, type Call } from '../stack/parse.ts'
import { looksLikeAppScript } from '../stack/script-url.ts'
import { createLocator } from './locator.ts'
import { createLookups, type Lookup } from './lookup.ts'
import { createMapThread, type MapThread } from './map-thread.ts'
import { TRAITS, type ResolvedFrame } from './traits.ts'

/** Where a report comes from, which decides the maps that apply to it. */
export interface Scope {
  project: string
  environment: string
  release: string | null
}

export interface Artifact extends ArtifactEntry {
  /** `null` serves every environment. */
  environment: string | null
  release: string | null
}

export interface ArtifactSource {
  /** The project's artifacts with this file name (no folder, no query), in any environment and release, newest first. */
  named(project: string, fileName: string): Promise<Artifact[]>
  /** A few of the artifacts nearest to a scope, to say what was found instead. */
  near(scope: Scope): Promise<Artifact[]>
  /** A script or map, gzipped. */
  read(hash: string): Promise<Uint8Array | undefined>
}

export interface Thrown {
  name: string | null
  message: string
  stack: string | null
}

export interface ResolvedStack {
  frames: Frame[]
  /** The URLs, with no query, of the scripts for which a later upload could still bring a map. */
  missingMaps: string[]
}

export interface Resolver {
  /** Rejects only when the source does. A bad stack or map gives unmapped frames. */
  resolve(scope: Scope, thrown: Thrown): Promise<ResolvedStack>
  /** Why a gzipped map can't be read, or `null` if it can. */
  check(map: Uint8Array): Promise<string | null>
  /** Drops what is cached about which artifacts a project has. */
  forget(project: string): void
  close(): Promise<void>
}

const NO_SCRIPT: Lookup = { reason: 'native or evaluated code' }

export function createResolver(source: ArtifactSource, thread: MapThread = createMapThread()): Resolver {
  const lookups = createLookups(source)
  const locate = createLocator(source, thread)

  async function resolve(scope: Scope, { stack, message }: Thrown): Promise<ResolvedStack> {
    const calls = parseStack(stack ?? '', message)
    const missingMaps = new Set<string>()

    async function resolveCall(call: Call, index: number): Promise<ResolvedFrame | undefined> {
      const { url, line, column, isAsync } = call
      const lookup = url === null ? NO_SCRIPT : await lookups.find(scope, url)
      if (!lookup.artifact) {
        if (lookup.address) missingMaps.add(lookup.address)
        return unmapped(call, lookup.reason)
      }
      if (line === null || column === null) return unmapped(call, 'the stack gives no column')
      const inner = calls[index - 1]
      const found = await locate(lookup.artifact, lookup.key, {
        line,
        column,
        failedRead: inner ? undefined : failedRead(message),
        failedPattern: inner ? undefined : failedPattern(message),
        isRepeat: inner?.url === url && inner.function === call.function,
      })
      if (found === 'repeat') return
      if ('failure' in found) {
        missingMaps.add(lookup.address)
        return unmapped(call, found.failure)
      }
      if ('reason' in found) return { ...unmapped(call, found.reason), inApp: found.inApp && looksLikeAppScript(url!) }
      const { anchor, isTailCall, ...frame } = found
      return { ...frame, unmapped: null, [TRAITS]: { anchor, isTailCall, isAsync } }
    }

    const frames = await Promise.all(calls.map(resolveCall))
    return { frames: frames.filter((frame) => frame !== undefined), missingMaps: [...missingMaps].sort() }
  }

  return {
    resolve,
    async check(map) {
      const reply = await thread.inTurn((ask) => ask({ type: 'check', map }))
      return reply.type === 'failed' ? reply.reason : null
    },
    forget: lookups.forget,
    close: thread.close,
  }
}

function unmapped({ url, line, column, function: name, isAsync }: Call, reason: string): ResolvedFrame {
  return {
    file: url,
    line: line || null,
    column: line ? column : null,
    function: name,
    inApp: url !== null && looksLikeAppScript(url),
    code: null,
    unmapped: reason,
    [TRAITS]: { anchor: null, isTailCall: false, isAsync },
  }
}
