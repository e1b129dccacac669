import type { NoiseKind } from '@vue-witness/protocol'
import { readEngineMessage } from '../../stack/engine-message.ts'
import { isScriptName, readScriptUrl } from '../../stack/script-url.ts'
import { isNetworkFailure } from '../failed-request.ts'
import type { Fault, NoisePattern, ProjectRules } from '../fault.ts'
import { kindOf } from '../kind.ts'
import { normaliseMessage } from '../normalise.ts'
import { headline } from '../thrown.ts'
import { foreignOwner } from './foreign.ts'
import { ABORTED, OFFLINE, SIGNS, type Sign } from './signs.ts'

const MAX_READ_LENGTH = 2000

export interface Noise {
  kind: NoiseKind
  /** What happened, as the start of a sentence. */
  what: string
  /** The parts of its fingerprint. Without them, it is grouped like any other fault. */
  parts?: unknown[]
  title?: string | undefined
}

/** Why a report is no fault of the app, if it is none. */
export function judgeNoise(fault: Fault, rules: ProjectRules): Noise | undefined {
  const own = rules.noise?.some((pattern) => matches(pattern, fault))
  if (own) return { kind: 'configured', what: "It matches a pattern in the project's noise setting" }
  // On a server, an abort is usually a timeout and can end the process, so the built-in rules don't apply.
  if (fault.sender === 'server') return undefined

  const sign = signOfCircumstances(fault) ?? signOf(fault)
  if (sign) return { ...sign, parts: [sign.id] }
  const owner = foreignOwner(fault, rules)
  if (!owner) return undefined
  const words = readEngineMessage(fault.message) ?? normaliseMessage(fault.message)
  if (owner === 'extension') return { kind: owner, what: 'Every frame is in a browser extension', parts: [words] }
  return { kind: 'third-party', what: `It comes from a script of ${owner}`, parts: [owner, words] }
}

/** Leaving the page or going offline fails whatever was loading, so only failures to load count as noise then. */
function signOfCircumstances(fault: Fault): Sign | undefined {
  const { witnessed, request, message } = fault
  if (witnessed.aborted) return ABORTED
  // A cancellation by axios 0.x arrives as `{}` from a client that sends no `origins`.
  if (message === '{}' && !request && !witnessed.origins) return ABORTED
  const sign = witnessed.leaving ? ABORTED : witnessed.offline && OFFLINE
  return sign && failedToLoad(fault) ? sign : undefined
}

function failedToLoad(fault: Fault): boolean {
  const { request, message, causes } = fault
  return (
    request?.status === 0 ||
    kindOf(fault) === 'chunk-load' ||
    [message, causes.at(-1)?.message ?? ''].some(isNetworkFailure)
  )
}

/** An HTTP client's error, or the app's own, may only wrap the abort. */
function signOf(fault: Fault): Sign | undefined {
  const fits = ({ patterns }: Sign, text: string): boolean => patterns.some((pattern) => pattern.test(text))
  const [text, ...inner] = [fault, ...fault.causes].map((thrown) => headline(thrown).slice(0, MAX_READ_LENGTH))
  // If the request got a response, the app may have rejected with any value, so only an abort counts as noise.
  const candidates = fault.request?.status ? [ABORTED] : SIGNS
  const applies = ({ onlyIfInjected, unlessAppIsExtension }: Sign): boolean =>
    !(onlyIfInjected && hasScriptFile(fault)) && !(unlessAppIsExtension && fault.isExtension)
  const sign = candidates.find((one) => fits(one, text!) && applies(one))
  if (sign || inner.length === 0 || /\btime(?:d ?)?out/i.test(text!)) return sign
  const reasons = fault.name === 'AggregateError' ? inner : inner.slice(-1)
  return reasons.every((reason) => fits(ABORTED, reason)) ? ABORTED : undefined
}

function hasScriptFile({ frames }: Fault): boolean {
  return frames.some(({ file, unmapped }) => file && (!unmapped || isScriptName(readScriptUrl(file).fileName)))
}

function matches(pattern: NoisePattern, fault: Fault): boolean {
  const texts = {
    message: [fault.message, headline(fault)],
    script: [fault.frames.find(({ file }) => file !== null)?.file],
    request: [fault.request?.url],
    userAgent: [fault.userAgent],
  }
  return Object.entries(texts).every(([part, candidates]) => {
    const wanted = pattern[part as keyof NoisePattern]
    return wanted === undefined || candidates.some((text) => text && isIn(text, wanted))
  })
}

/** Whether a project's patterns make noise of all that a user agent reports. */
export function isIgnoredAgent(userAgent: string, patterns: NoisePattern[] = []): boolean {
  return patterns.some(
    ({ userAgent: wanted, ...others }) =>
      wanted !== undefined && Object.values(others).every((other) => other === undefined) && isIn(userAgent, wanted),
  )
}

// Unlike `test`, `search` keeps no state in a pattern with the `g` flag.
function isIn(text: string, wanted: string | RegExp): boolean {
  return typeof wanted === 'string' ? text.includes(wanted) : text.search(wanted) >= 0
}
