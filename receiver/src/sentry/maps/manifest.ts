import { posix } from 'node:path'
import { z } from 'zod'
import { readDebugId } from '../../analysis/frames/artifacts/debug-id.ts'
import { readScriptUrl } from '../../analysis/stack/script-url.ts'
import { describeProblem } from '../../platform/describe-problem.ts'
import { decodeText } from '../../text/decode.ts'
import { hasMoreValuesThan } from '../../text/json-values.ts'
import { fieldsOf } from '../loose.ts'
import { MAX_BUNDLE_ENTRIES, MAX_MANIFEST_VALUES } from './limits.ts'
import { BadBundle } from './zip.ts'

/** Joining paths can take time in proportion to the square of their length. */
const MAX_URL_LENGTH = 2000

const manifestSchema = z.object({
  release: z.string().nullish(),
  files: z
    .record(
      z.string(),
      z.object({
        type: z.string().nullish(),
        url: z.string().nullish(),
        headers: z.record(z.string(), z.string()).nullish(),
      }),
    )
    .default({}),
})

/** A script and its map, by the names of their entries. */
export interface Pair {
  /** The script's path from the root of its site. */
  path: string
  debugId?: string
  /** A map can come alone. */
  script?: string
  /** With none, the script may hold its map itself. */
  map?: string
}

interface Listed {
  entry: string
  path: string
  isMap: boolean
  debugId?: string
  /** Where a script says that its map is. */
  mapPath?: string
}

export function readManifest(bytes: Buffer): { release?: string; pairs: Pair[] } {
  const { release, files } = parse(bytes)
  const listed = Object.entries(files).map(([entry, { type, url, headers }]): Listed => {
    const header = (name: string) => Object.entries(headers ?? {}).find(([key]) => key.toLowerCase() === name)?.[1]
    const path = pathOf((url ?? entry).slice(0, MAX_URL_LENGTH))
    const reference = header('sourcemap')?.slice(0, MAX_URL_LENGTH)
    return {
      entry,
      path,
      isMap: type ? type === 'source_map' : path.endsWith('.map'),
      debugId: readDebugId(header('debug-id')),
      mapPath: reference && pathOf(/^[~/]|:/.test(reference) ? reference : posix.join(posix.dirname(path), reference)),
    }
  })
  return { release: release ?? undefined, pairs: pairUp(listed) }
}

function parse(bytes: Buffer): z.infer<typeof manifestSchema> {
  const text = decodeText(bytes)
  if (hasMoreValuesThan(MAX_MANIFEST_VALUES, text))
    throw new BadBundle(`manifest.json has more than ${MAX_MANIFEST_VALUES} values`)
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch (error) {
    throw new BadBundle(`manifest.json is not JSON (${(error as Error).message})`, { cause: error })
  }
  if (Object.keys(fieldsOf(fieldsOf(json).files)).length > MAX_BUNDLE_ENTRIES)
    throw new BadBundle(`manifest.json lists more than ${MAX_BUNDLE_ENTRIES} files`)
  const checked = manifestSchema.safeParse(json)
  if (!checked.success) throw new BadBundle(`in manifest.json, ${describeProblem(checked.error.issues[0]!)}`)
  return checked.data
}

/** By debug ID, and for a build that has none, by name. Style sheets and their maps are left out. */
function pairUp(listed: Listed[]): Pair[] {
  const files = listed.filter(({ path }) => !/\.css(?:\.map)?$/.test(path))
  const maps = files.filter(({ isMap }) => isMap)
  const byId = new Map(maps.map((map) => [map.debugId, map]))
  const byPath = new Map(maps.map((map) => [map.path, map]))
  const alone = new Set(maps)
  const pairs = files.flatMap(({ entry, path, isMap, debugId, mapPath }): Pair[] => {
    if (isMap) return []
    const map = (debugId && byId.get(debugId)) || byPath.get(mapPath ?? '') || byPath.get(`${path}.map`)
    if (map) alone.delete(map)
    return [{ path, debugId: debugId ?? map?.debugId, script: entry, map: map?.entry }]
  })
  for (const { entry, path, debugId } of alone) pairs.push({ path: path.replace(/\.map$/, ''), debugId, map: entry })
  return pairs
}

/** `~` stands for any host. */
function pathOf(url: string): string {
  return readScriptUrl(url.replace(/^~/, '')).segments.join('/')
}
