import type { Frame } from '@vue-witness/protocol'
import { TRAITS, type ResolvedFrame } from '../frames/traits.ts'
import { readEngineMessage } from '../stack/engine-message.ts'
import { readScriptUrl, withoutHash } from '../stack/script-url.ts'
import { lastingPlace } from './as-written.ts'
import {
  callersOf,
  commonFrames,
  identifyFrame,
  isInComponent,
  lineOf,
  siteIndex,
  withoutTailCalls,
} from './call-path.ts'
import { normaliseMessage } from './normalise.ts'

/** The errors that engines and the DOM raise, each in its own words. */
const BUILT_IN =
  /^(?:Type|Reference|Range|Syntax|URI|Eval|Abort|DataClone|HierarchyRequest|IndexSize|InvalidCharacter|InvalidState|NotAllowed|NotFound|NotSupported|QuotaExceeded|Security)Error$/
const FROM_NATIVE_CODE = new Set(['bad JSON', 'circular JSON', 'bad date'])
/** Shorter names may come from a minifier. */
const MIN_STABLE_NAME_LENGTH = 4
const MIN_LITERAL_LENGTH = 8
const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|vue)$/

interface Thrown {
  name: string | null
  message: string
  frames: Frame[]
}

interface Identity {
  parts: unknown[]
  /** Whether the parts name a line of the app. */
  isExact: boolean
}

/** `TypeError: a is null` */
export function headline({ name, message }: Omit<Thrown, 'frames'>): string {
  return !name || message.startsWith(`${name}:`) ? message : [name, message].filter(Boolean).join(': ')
}

/** What a message says, whichever browser worded it and whatever values it holds. */
export function wordsOf({ message }: Pick<Thrown, 'message'>): unknown {
  return readEngineMessage(message) ?? [normaliseMessage(message), statusIn(message)]
}

/** A thrown error's fingerprint parts. Async frames count only on a server, since browsers differ in listing them. */
export function identifyThrown({ name, message, frames: all }: Thrown, isOnServer: boolean): Identity {
  const engine = readEngineMessage(message)
  // Only Chromium gives a failed `fetch` a stack.
  if (engine?.kind === 'network') return { parts: [engine.kind], isExact: false }

  const common = commonFrames(all, isOnServer)
  if (engine?.kind === 'overflow') return { parts: [engine.kind, recursionOf(common)], isExact: false }

  const frames = isOnServer ? common : withoutTailCalls(common, !FROM_NATIVE_CODE.has(engine?.kind ?? ''))
  const stableName = name && name.length >= MIN_STABLE_NAME_LENGTH ? name : ''
  const index = siteIndex(frames)
  const site = frames[index]
  if (!site || site.unmapped) {
    return { parts: [stableName, wordsOf({ message }), roughPlace(site ?? frames[0])], isExact: false }
  }

  const isFromEngine = BUILT_IN.test(stableName) && (engine !== undefined || !linesBy(site).includes(`${name}(`))
  const callers = callersOf(frames.slice(index), !isFromEngine)
  const isIdentifiedByCode =
    isFromEngine ||
    isIdentifiedByLine(site, message) ||
    ([site, ...callers].some(isInComponent) && spellsOut(site, message))
  const status = isFromEngine ? undefined : statusIn(message)
  return {
    parts: [
      stableName,
      isIdentifiedByCode ? '' : (engine ?? normaliseMessage(message)),
      identifyFrame(site),
      callers.map(identifyFrame),
      ...(status ? [status] : []),
    ],
    isExact: true,
  }
}

/** A frame's line and the next, where a formatter may have put the message. */
function linesBy(frame: Frame): string {
  const line = lineOf(frame)
  return line.trimEnd().endsWith('(') ? line + lineOf({ ...frame, line: frame.line! + 1 }) : line
}

/** Whether the message starts with a text in the frame's code. The rest of it is then data, whatever it looks like. */
function spellsOut(frame: Frame, message: string): boolean {
  const literal = /\(\s*['"`]((?:(?!\$\{)[^'"`\\])*)/.exec(linesBy(frame).replace(/^.*\bthrow\b/, ''))?.[1] ?? ''
  return literal.length >= MIN_LITERAL_LENGTH && message.startsWith(literal)
}

/**
 * For a frame with `isAsWritten`: whether its line has the start of the message as a literal, or is Python code with no
 * `raise`, in which case Python or a library wrote the message.
 */
function isIdentifiedByLine(site: ResolvedFrame, message: string): boolean {
  if (!site[TRAITS]?.isAsWritten || !site.code) return false
  const raised = /\b(?:raise|throw)\b(.*)/.exec(linesBy(site))?.[1]
  if (raised === undefined) return site.file?.endsWith('.py') ?? false
  const literal = /\(\s*f?['"]([^'"\\{%$#]*)/.exec(raised)?.[1] ?? ''
  return literal.length >= MIN_LITERAL_LENGTH && message.startsWith(literal)
}

function statusIn(message: string): string | undefined {
  return /\b(?:status(?: code)?|HTTP(?: error)?):? ([1-5]\d\d)\b/i.exec(message)?.[1]
}

/** For a frame of a library, or with no map: its file and function, as far as they outlast a build. */
function roughPlace(frame: Frame | undefined): unknown[] {
  if (!frame) return []
  // A package manager may put versions in the folders.
  const [file, written] = lastingPlace(frame)
  if (!frame.unmapped) return [file!.split('node_modules/').at(-1), written]
  const name =
    /(?:^|[. /])([\w$]+)$/.exec(frame.function?.replace(/^(?:global|module|eval) code$/, '') ?? '')?.[1] ?? ''
  const { fileName } = readScriptUrl(frame.file!)
  // A script in the page, or one that is injected, goes by the address of whichever page it is on.
  const isInPage = /^(?:https?|blob):/.test(frame.file!) && !SOURCE_FILE.test(fileName)
  return [isInPage ? '' : normaliseMessage(withoutHash(fileName)), name.length >= MIN_STABLE_NAME_LENGTH ? name : '']
}

/** The stack may run out anywhere in a cycle, so the cycle goes by the first of its functions in the alphabet. */
function recursionOf(frames: Frame[]): string | undefined {
  const names = frames
    .filter(({ inApp }) => inApp)
    .map((frame) => (frame.unmapped ? roughPlace(frame) : lastingPlace(frame)).join())
  return names.filter((name, index) => names.indexOf(name) !== index).sort()[0]
}
