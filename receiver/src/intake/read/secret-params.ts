import { isSecretKey, MASK } from '@vue-witness/protocol'
import { MAX_NEEDLE_LENGTH, MIN_NEEDLE_LENGTH, patternOfAny } from '../../text/search.ts'
import { isFields, mapFields, type Fields } from './fields.ts'
import type { SentReport } from './schema.ts'

const MAX_SECRETS = 20
/** Each takes a search of the whole report. */
const MAX_PIECES = 80
/** As much as the cleaner reads of a URL. */
const MAX_PATH_LENGTH = 4096
const MIN_SECRET_LENGTH = 3
/** Stands for the mask until the last search, since a secret can be part of the mask. Unicode keeps it for such uses. */
const HOLE = '\uffff'
const HOLES = /\uffff+/g

/** The token of `/reset/:token` was masked in `params` alone. Its place in each route's path gives it away. */
export function withoutSecretParams(sent: SentReport): SentReport {
  const earlier = (sent.breadcrumbs ?? []).filter(({ type }) => type === 'route').map(({ data }) => data)
  const newestFirst = new Set([sent.route, ...earlier.reverse()].flatMap(secretParamsOf))
  const pieces = [...newestFirst].slice(0, MAX_SECRETS).flatMap(piecesOf).slice(0, MAX_PIECES)
  if (pieces.length === 0) return sent
  const maskText = createMask(pieces)
  const mask = (value: unknown): unknown => {
    if (typeof value === 'string') return value.length < MIN_SECRET_LENGTH ? value : maskText(value)
    return isFields(value) ? mapFields(value, mask) : value
  }
  const { id, level, environment, release } = sent
  return { ...(mask(sent) as SentReport), id, level, environment, release }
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
    const holed = long
      .reduce((rest, piece) => (rest.includes(piece) ? rest.replaceAll(piece, HOLE) : rest), text)
      .replace(short, HOLE)
    return holed === text ? text : holed.replace(HOLES, MASK)
  }
}

/** About equally long, so that none is short enough to stand in a text by chance. */
function piecesOf(secret: string): string[] {
  const count = Math.ceil(secret.length / MAX_NEEDLE_LENGTH)
  const start = (index: number): number => Math.floor((index * secret.length) / count)
  return Array.from({ length: count }, (_, index) => secret.slice(start(index), start(index + 1)))
}

function secretParamsOf(route: unknown): string[] {
  const { pattern, fullPath } = isFields(route) ? route : ({} as Fields)
  if (typeof pattern !== 'string' || typeof fullPath !== 'string' || !pattern.includes(':')) return []
  const segments = fullPath.slice(0, MAX_PATH_LENGTH).split(/[?#]/)[0]!.split('/')
  return pattern.split('/', segments.length).flatMap((part, index) => {
    const name = /:(\w+)/.exec(part)?.[1]
    const segment = segments[index]!
    return name && isSecretKey(name) && segment.length >= MIN_SECRET_LENGTH && !/^\d{1,5}$/.test(segment) ? segment : []
  })
}
