import type { Frame } from '@vue-witness/protocol'
import { TRAITS, type ResolvedFrame } from '../frames/traits.ts'
import { isVaporRuntime } from '../stack/script-url.ts'
import { lastingPlace } from './as-written.ts'

const MAX_CALLERS = 4
/** A frame of the app that lies deeper than this may only have mounted the app, and have no part in the fault. */
const MAX_FRAMES_BEFORE_SURE_SITE = 6
const MOUNTS_APP = /\.\$?mount\(|\bnew Vue\(/
const ERROR_CONSTRUCTOR = /(?:Error|Exception)\.constructor$/
const DIRECTIVE_HOOK =
  /(?:^|\.)(?:bind|inserted|update|componentUpdated|unbind|created|beforeMount|mounted|beforeUpdate|updated)$/
const ERROR_SUBCLASS = /\bsuper\s*\((?!\)\.)|\bextends\s+\w*(?:Error|Exception)\b/

/** The frames of a stack that every browser reports: no native code or WebAssembly, and no constructor of the error itself. */
export function commonFrames(frames: ResolvedFrame[], keepsAsync: boolean): ResolvedFrame[] {
  const scripted = frames.filter((frame) => isScripted(frame) && (keepsAsync || !frame[TRAITS]?.isAsync))
  let start = 0
  for (const [index, frame] of scripted.entries()) {
    if (!frame.inApp) continue
    if (!ERROR_CONSTRUCTOR.test(frame.function ?? '') && !ERROR_SUBCLASS.test(lineOf(frame))) break
    start = index + 1
  }
  return scripted.some((frame, index) => index >= start && frame.inApp) ? scripted.slice(start) : scripted
}

function isScripted({ file, line, unmapped }: Frame): boolean {
  return file !== null && !(line === null && unmapped?.includes('WebAssembly'))
}

/** Safari drops a function that ends in a call. The first frame is safe only if it threw the error itself. */
export function withoutTailCalls(frames: ResolvedFrame[], isFirstSafe: boolean): ResolvedFrame[] {
  return frames.filter((frame, index) => !frame[TRAITS]?.isTailCall || (index === 0 && isFirstSafe))
}

/** The index of the app's first frame; -1 if there is none, or if it lies deep and no map tells what it does. */
export function siteIndex(frames: ResolvedFrame[]): number {
  const index = frames.findIndex(({ inApp }) => inApp)
  const site = frames[index]
  return index <= MAX_FRAMES_BEFORE_SURE_SITE || !site!.unmapped || !site!.file!.startsWith('http') ? index : -1
}

/**
 * Vue's first render runs inside the call that mounts the app, and later ones do not. So that a library's failure is the
 * same in both, a stack with no other frame of the app ends before that call. In Vapor, a child's first render also
 * runs inside its parent's template.
 */
export function withoutMounting<Call extends Frame>(frames: Call[]): Call[] {
  const index = frames.findIndex(({ inApp }) => inApp)
  const created = frames.findIndex((frame) => frame.function === 'createComponent' && isVaporRuntime(frame.file ?? ''))
  if (created > 0 && created < index) return frames.slice(0, created)
  return index > MAX_FRAMES_BEFORE_SURE_SITE && MOUNTS_APP.test(lineOf(frames[index]!))
    ? frames.slice(0, index)
    : frames
}

/**
 * The app's direct callers of the first frame, up to the first one in another file. An error that the app throws on
 * purpose may come from nested validation helpers, so its callers are followed up to a component.
 */
export function callersOf([site, ...rest]: ResolvedFrame[], isOnPurpose: boolean): ResolvedFrame[] {
  const callers: ResolvedFrame[] = []
  for (const frame of rest) {
    if (!frame.inApp || frame.unmapped) break
    // A directive does the same work when its element appears, and at each update.
    if (frame.file === site!.file && isDirectiveHook(frame)) break
    // A recursion is as deep as its data.
    if ([site!, ...callers].some(({ file, function: name }) => file === frame.file && name === frame.function)) continue
    const isLast = frame.file !== site!.file && (!isOnPurpose || isInComponent(frame))
    if (callers.push(frame) === MAX_CALLERS || isLast) break
  }
  return callers
}

/** A component's hooks have some of the same names, but are given no element. */
function isDirectiveHook(frame: Frame): boolean {
  return (
    DIRECTIVE_HOOK.test(frame.function ?? '') &&
    (!isInComponent(frame) || /\(\s*(?:el|element|binding)\b/.test(lineOf(frame)))
  )
}

export function isInComponent({ file }: Frame): boolean {
  return file?.endsWith('.vue') ?? false
}

/** What a mapped frame is known by, whichever line it has moved to. */
export function identifyFrame(frame: ResolvedFrame): unknown[] {
  return [...lastingPlace(frame), frame[TRAITS]?.anchor ?? (lineOf(frame).trim() || frame.line)]
}

export function lineOf({ code, line }: Frame): string {
  return (line && code?.lines[line - code.firstLine]) || ''
}
