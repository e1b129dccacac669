// Sentry's tools rename a build's scripts, shorten the names in its maps, and don't tell which folder a map lay in. This
// makes up for it, so that a fault has the same files, and so the same issue, as with our own plugins.
import { isAppPath } from '../../analysis/frames/source/path.ts'

/** Parsing a whole map would block the event loop for too long, so only this much is read after a key. */
const MAX_FIELD_BYTES = 1_000_000
const STRING = /^\s*"[^"\\]*(?:\\.[^"\\]*)*"/
const LIST_OF_STRINGS = /^\s*\[[^"\]]*(?:"[^"\\]*(?:\\.[^"\\]*)*"[^"\]]*)*\]/
/** What is left of `webpack://shop/./src/main.js`, or of `webpack://shop/webpack/bootstrap`. */
const WEBPACK_NAMESPACE = /^(?!\.\.?\/)((?:@[^/]+\/)?[^/]*\/)(?:\.\/|webpack\/(?:bootstrap|runtime\/))/
const CLIMB = /^(?:\.\.\/)*/
const INLINE_MAP = '//# sourceMappingURL=data:'

/** The plugins name a script after its debug ID. Its map may still know the name that pages load it by. */
export function scriptPath(path: string, debugId: string | undefined, map: Buffer): string {
  const file = debugId && path.includes(debugId) && findField(map, 'file', STRING)?.value
  return (file as string | undefined) || path
}

export function withSourcesFromRoot(map: Buffer): Buffer {
  const field = findField(map, 'sources', LIST_OF_STRINGS)
  if (!field || findField(map, 'sourceRoot', STRING)?.value) return map
  const sources = field.value as unknown[]
  const restore = restorerFor(sources.filter((source) => typeof source === 'string'))
  const restored = sources.map((source) => (typeof source === 'string' ? restore(source) : null))
  return Buffer.concat([map.subarray(0, field.start), Buffer.from(JSON.stringify(restored)), map.subarray(field.end)])
}

export function inlineMapOf(script: Buffer): Buffer | undefined {
  const start = script.lastIndexOf(`\n${INLINE_MAP}`)
  if (start < 0) return undefined
  const end = script.indexOf('\n', start + 1)
  const [, encoded] = script.toString('latin1', start, end < 0 ? undefined : end).split(';base64,', 2)
  return encoded ? Buffer.from(encoded, 'base64') : undefined
}

function restorerFor(sources: string[]): (source: string) => string {
  const namespace = sources.map((source) => WEBPACK_NAMESPACE.exec(source)?.[1]).find(Boolean)
  if (namespace) return (source) => (source.startsWith(namespace) ? `webpack://${source}` : source)
  // From `dist/assets`, the app's files are `../../src/…`. The shortest run of `../` is taken to lead to the app's
  // root.
  const climbing = sources.filter((source) => source.startsWith('../'))
  const own = climbing.filter(isAppPath)
  const climbs = (own.length > 0 ? own : climbing).map((source) => CLIMB.exec(source)![0])
  const [toRoot = ''] = [...new Set(climbs)].sort()
  return (source) => (source.startsWith(toRoot) ? source.slice(toRoot.length) : source)
}

/** Within a string of JSON every quote is escaped, so a key can't be mistaken for one in a source's text. */
function findField(
  json: Buffer,
  key: string,
  form: RegExp,
): { value: unknown; start: number; end: number } | undefined {
  const at = json.indexOf(`"${key}":`)
  if (at < 0) return undefined
  const start = at + `"${key}":`.length
  const end = start + (form.exec(json.toString('latin1', start, start + MAX_FIELD_BYTES))?.[0].length ?? 0)
  try {
    return { value: JSON.parse(json.toString('utf8', start, end)), start, end }
  } catch {
    return undefined
  }
}
