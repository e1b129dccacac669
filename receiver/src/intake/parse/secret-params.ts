import { isSecretKey, MASK, splitAtFrames } from '@vue-witness/protocol'
import { isScriptName } from '../../analysis/stack/script-url.ts'
import { MAX_NEEDLE_LENGTH, MIN_NEEDLE_LENGTH, patternOfAny } from '../../text/search.ts'
import { isFields, mapFields, type Fields } from './fields.ts'
import type { SentReport } from './schema.ts'

const MAX_SECRETS = 20
/** Each piece of a secret costs a search of the whole report. */
const MAX_PIECES = 80
/** As much as the cleaner reads of a URL. */
const MAX_PATH_LENGTH = 4096
const MIN_SECRET_LENGTH = 3
const STACKS = new Set(['stack', 'loggedFrom'])
/**
 * Marks what is masked until all searches are done, since a secret could match part of the mask. U+FFFF is a
 * noncharacter.
 */
const PLACEHOLDER = '\uffff'
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i
const PLACEHOLDERS = /\uffff+/g

/** Masks the token of `/reset/:token` wherever it occurs in a report, since its place in a route's path gives it away. */
export function withoutSecretParams(sent: SentReport): SentReport {
  const earlier = (sent.breadcrumbs ?? []).filter(({ type }) => type === 'route').map(({ data }) => data)
  const answered = { pattern: sent.request?.route, fullPath: sent.request?.url?.replace(ORIGIN, '') }
  const newestFirst = new Set([sent.route, answered, ...earlier.reverse()].flatMap(secretParamsOf))
  const pieces = [...newestFirst].slice(0, MAX_SECRETS).flatMap(piecesOf).slice(0, MAX_PIECES)
  if (pieces.length === 0) return sent
  const maskText = createMask(pieces)
  const mask = (value: unknown, key: string): unknown => {
    if (typeof value !== 'string') return isFields(value) ? mapFields(value, mask) : value
    const isCode = key === 'pattern' || (key === 'file' && isScriptName(value))
    if (value.length < MIN_SECRET_LENGTH || isCode) return value
    const masked = maskText(value)
    if (masked === value || !STACKS.has(key)) return masked
    return splitAtFrames(value)
      .map((part, index) => (index % 2 ? part : maskText(part)))
      .join('')
  }
  const { id, level, environment, release, debugIds } = sent
  return { ...(mask(sent, '') as SentReport), id, level, environment, release, debugIds }
}

function createMask(pieces: string[]): (text: string) => string {
  const long = pieces.filter(({ length }) => length >= MIN_NEEDLE_LENGTH)
  // Of two that start alike, the longer is tried first.
  const short = patternOfAny(
    pieces
      .filter(({ length }) => length < MIN_NEEDLE_LENGTH)
      .sort()
      .reverse(),
  )
  return (text) => {
    const marked = long
      .reduce((rest, piece) => (rest.includes(piece) ? rest.replaceAll(piece, PLACEHOLDER) : rest), text)
      .replace(short, PLACEHOLDER)
    return marked === text ? text : marked.replace(PLACEHOLDERS, MASK)
  }
}

/**
 * Splits a long secret into pieces of about equal length, so that none is short enough to match other text by chance.
 */
function piecesOf(secret: string): string[] {
  const count = Math.ceil(secret.length / MAX_NEEDLE_LENGTH)
  const start = (index: number): number => Math.floor((index * secret.length) / count)
  return Array.from({ length: count }, (_, index) => secret.slice(start(index), start(index + 1)))
}

function secretParamsOf(route: unknown): string[] {
  const { pattern, fullPath } = isFields(route) ? route : ({} as Fields)
  if (typeof pattern !== 'string' || typeof fullPath !== 'string' || !pattern.includes(':')) return []
  const path = fullPath.slice(0, MAX_PATH_LENGTH).split(/[?#]/)[0]!
  // The sender has already masked this path, and knows its params better than their positions can tell us.
  if (path.includes(MASK)) return []
  const parts = pattern.slice(0, MAX_PATH_LENGTH).split('/').filter(Boolean)
  const all = path.split('/').filter(Boolean)
  // A router that is mounted under a prefix names only the end of the path.
  const last = all.slice(-parts.length)
  const isAtEnd = !/[*+]/.test(pattern) && parts.every((part, index) => part.includes(':') || part === last[index])
  return (isAtEnd ? last : all).flatMap((segment, index) => {
    const name = /:(\w+)/.exec(parts[index] ?? '')?.[1]
    return name && isSecretKey(name) && segment.length >= MIN_SECRET_LENGTH && !/^\d{1,5}$/.test(segment) ? segment : []
  })
}
