import type { Frame } from '@vue-witness/protocol'
import { readEngineMessage } from '../../stack/engine-message.ts'
import { hasContentHash, isExtensionUrl, isWitnessClient, readScriptUrl } from '../../stack/script-url.ts'
import type { Fault, ProjectRules } from '../fault.ts'
import { IN_APP_SCRIPT, LIBRARY_HOSTS, TAG_HOSTS } from './signs.ts'

/** What a bundler calls its output. */
const BUILT_SCRIPT = /\/(?:assets|_nuxt|static\/js)\/|\/(?:app|main|index|bundle|chunk|vendors?|runtime)\b[^/]*$/
/** Vue, Nuxt and the router run only the app's code, and a manual report is sent by the app on purpose. */
const CAPTURES_OF_THE_APP = new Set(['vue', 'boundary', 'router', 'nuxt', 'async-data', 'action', 'query', 'manual'])
/** The registrable domain of a host, allowing for two-level suffixes as in `shop.co.uk`. */
const REGISTRABLE_DOMAIN = /(?<![^.])[^.]+\.(?:(?:ac|com?|edu|gov|ne|net|or|org)\.[a-z]{2}|[^.]+)$/

type Page = Pick<Fault, 'origin' | 'capture' | 'witnessed' | 'isExtension'>

/**
 * Whether a frame is in a third party's script. Any sign that the script is the app's, on its own CDN, is enough to say
 * no, since a missed alert costs more than a needless one.
 */
export function isThirdParty(
  { file, unmapped }: Frame,
  { origin, capture, witnessed, isExtension }: Page,
  rules: ProjectRules,
): boolean {
  if (IN_APP_SCRIPT.test(file ?? '')) return true
  const host = unmapped && hostOf(file)
  if (!host || isAmong(host, rules.appHosts ?? [])) return false
  // The app is an extension's content script, so the page's own scripts belong to another site.
  if (isExtension && origin) return true
  const own = hostOf(origin)
  if (own && domainOf(host) === domainOf(own)) return false
  if (isAmong(host, TAG_HOSTS)) return true
  if (witnessed.origins?.some((one) => hostOf(one) === host)) return false
  if (!own || CAPTURES_OF_THE_APP.has(capture ?? '') || isAmong(host, LIBRARY_HOSTS)) return false
  const { segments, fileName } = readScriptUrl(file!)
  return !hasContentHash(fileName) && !BUILT_SCRIPT.test(`/${segments.join('/')}`)
}

/** Whose code failed, if none of it is the app's: `extension`, or another party, by its host. */
export function foreignOwner(fault: Fault, rules: ProjectRules): string | undefined {
  const scripted = fault.frames.filter(({ file }) => file !== null && !isWitnessClient(file))
  const isForeign = (frame: Frame): boolean => isExtensionUrl(frame.file!) || isThirdParty(frame, fault, rules)
  const [foreign, own] = [scripted.filter(isForeign), scripted.filter((frame) => !isForeign(frame))]
  if (foreign.length === 0) return tagRequested(fault)
  // A client that sends no `origins` leaves its `fetch` wrapper in the stack, where without a map it looks like app
  // code.
  const isWrapperAlone =
    !fault.witnessed.origins &&
    own.length === 1 &&
    own[0]!.unmapped !== null &&
    own[0] !== scripted.at(-1) &&
    readEngineMessage(fault.message)?.kind === 'network'
  if (own.length > 0 && !isWrapperAlone) return undefined
  const outermost = foreign.at(-1)!.file!
  return isExtensionUrl(outermost) ? 'extension' : (hostOf(outermost) ?? 'an in-app browser')
}

/** A tag's script or beacon that was blocked, as many visitors choose. */
function tagRequested({ capture, request, origin }: Fault): string | undefined {
  const host = (capture === 'request' || capture === 'resource') && hostOf(request?.url)
  return host && host !== hostOf(origin) && isAmong(host, TAG_HOSTS) ? host : undefined
}

function hostOf(url: string | null | undefined): string | undefined {
  return /^https?:\/\/([^/?#]+)/i.exec(url ?? '')?.[1]!.toLowerCase()
}

/** An IP address or a bare host name has no registrable domain, so it is compared whole, with its port. */
function domainOf(host: string): string {
  const name = host.replace(/:\d+$/, '')
  return (/[a-z]$/.test(name) && REGISTRABLE_DOMAIN.exec(name)?.[0]) || host
}

function isAmong(host: string, domains: string[]): boolean {
  const names = [host, host.replace(/:\d+$/, '')]
  return domains.some((domain) => names.some((name) => name === domain || name.endsWith(`.${domain}`)))
}
