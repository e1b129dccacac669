import type { Frame } from '@vue-witness/protocol'
import { commonFrames, isInComponent, withoutTailCalls } from './call-path.ts'
import { failedRequest } from './failed-request.ts'
import type { Fault, ProjectRules } from './fault.ts'
import { group, siteOf } from './group.ts'
import { newCallKeys, storedCallKeys } from './likeness-of-calls.ts'
import { wordsOf } from './thrown.ts'

const MAX_FRAMES = 3
const MAX_ANCESTORS = 3
/** What Chromium and Node keep of a stack, unless a client asks for more. */
const DEFAULT_STACK_DEPTH = 10

/**
 * Keys that match a new report to an issue made by earlier grouping rules. Both sides are computed with the current
 * rules, so the earlier rules need not be kept.
 */
export interface AliasKeys {
  /** Most specific first. The specific key keeps apart two stored issues that the current rules would merge. */
  sure: unknown[][]
  /** These allow for facts that a stored report lacks and a new one has. Their labels are part of stored keys. */
  guesses: unknown[][]
}

/**
 * The keys of a stored issue, from one of its reports. That report may have less detail than a new one, so the issue may
 * hold several faults. An ignored issue would hide a fault that joined it wrongly, so its component or page must match too.
 */
export function storedIssueKeys(fault: Fault, rules: ProjectRules, isIgnored: boolean): AliasKeys {
  const { fingerprint } = group(fault, rules)
  return {
    sure: sureKeys(fault, fingerprint),
    guesses: [['told less', fingerprint, isIgnored ? whereIs(fault) : null], ...storedCallKeys(fault)],
  }
}

/** More keys for an issue of grouping version 1, whose reports have less exact frames and components. */
export function firstRulesKeys(fault: Fault, rules: ProjectRules, isInRender: boolean): AliasKeys {
  const { fingerprint } = group(fault, rules)
  const guesses: unknown[][] = []
  if (failedRequest(fault)) return { sure: sureKeys(fault, fingerprint), guesses }

  guesses.push(['without request', fingerprint])
  // A slot or a listener may have been written by a component further out than the one that was named.
  for (const [index, componentName] of fault.ancestors.slice(0, MAX_ANCESTORS).entries()) {
    const outer = group({ ...fault, componentName, ancestors: fault.ancestors.slice(index + 1) }, rules).fingerprint
    if (outer !== fingerprint) guesses.push(['outer component', outer])
  }
  const site = siteOf(fault)
  const components = [fault.componentName, ...fault.ancestors.slice(0, MAX_ANCESTORS)]
  if (site && !isOwnSource(site)) guesses.push(...components.map((name) => ['better frames', wordsOf(fault), name]))
  else if (site && isInComponent(site) && (site.line === null || isInRender))
    guesses.push(['better line', wordsOf(fault), site.file])
  return { sure: sureKeys(fault, fingerprint), guesses }
}

/** The keys under which a new report looks for an issue that earlier grouping rules made. */
export function aliasKeys(fault: Fault, rules: ProjectRules, fingerprint: string): AliasKeys {
  const guesses: unknown[][] = [['outer component', fingerprint]]
  const site = siteOf(fault)
  if (failedRequest(fault)) {
    guesses.push(['without request', group({ ...fault, request: null }, rules).fingerprint])
  } else if (site && isOwnSource(site)) {
    guesses.push(['better line', wordsOf(fault), site.file], ['better frames', wordsOf(fault), fault.componentName])
  }
  for (const told of withLessDetail(fault)) {
    const earlier = group(told, rules).fingerprint
    if (earlier !== fingerprint) guesses.push(['told less', earlier, whereIs(fault)], ['told less', earlier, null])
  }
  return { sure: sureKeys(fault, fingerprint), guesses: [...guesses, ...newCallKeys(fault)] }
}

/** The fault as a stored report may have it: with a short stack, and with no operation or no request. */
function withLessDetail(fault: Fault): Fault[] {
  const shorten = <Thrown extends { frames: Frame[] }>(thrown: Thrown): Thrown => ({
    ...thrown,
    frames: thrown.frames.slice(0, DEFAULT_STACK_DEPTH),
  })
  const short = { ...shorten(fault), causes: fault.causes.map(shorten) }
  if (!failedRequest(fault)) return [short]
  return [{ ...fault.request, operation: undefined }, null].map((request) => ({ ...short, request }))
}

function whereIs({ componentName, page }: Fault): string {
  return componentName ?? page ?? ''
}

function sureKeys(fault: Fault, fingerprint: string): unknown[][] {
  const calls = withoutTailCalls(commonFrames(fault.frames, false), true)
    .filter(({ inApp, unmapped }) => inApp || unmapped)
    .slice(0, MAX_FRAMES)
    .map((frame) => [frame.file, frame.function])
  return [[fingerprint, fault.capture, wordsOf(fault), fault.componentName, calls], [fingerprint]]
}

/** A path that climbs out of the app's root is a package's built file, whose own map was not uploaded. */
function isOwnSource({ inApp, unmapped, file }: Frame): boolean {
  return inApp && !unmapped && !file!.startsWith('../')
}
