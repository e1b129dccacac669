import { posix } from 'node:path'
import type { SourceHints } from '@vue-witness/protocol'
import { isWitnessClient } from '../../stack/script-url.ts'
import type { SourceEntry } from '../map/read.ts'

/** Normalising a path can take time in proportion to the square of its length. */
const MAX_NAME_LENGTH = 10_000
const WEBPACK_PREFIX = /^webpack:\/\/(?:@[^/]+\/)?[^/]*\//
const ABSOLUTE = /^(?:[a-z][a-z\d+.-]*:)?\//i
const DEPENDENCY = /(?:^|\/)(?:node_modules|\.yarn|\.nuxt)\//
/** Rsbuild writes `webpack://webpack/runtime/…` or `../webpack/runtime/…`, as if for a package or a folder. */
const WEBPACK_RUNTIME =
  /^(?:(?:webpack|rspack):\/\/|(?:\.\.\/)*)(\(?(?:webpack|rspack)\)?\/(?:(?:runtime|buildin|container|sharing)\/.+|(?:bootstrap|(?:before-|after-)?startup|universalModuleDefinition)(?: \w+)?))$/
/** Modules that a bundler or one of its plugins makes up. */
const GENERATED = [
  WEBPACK_RUNTIME,
  /^(?:external |ignored\||multi |data:|rolldown[:/])/,
  // The lists behind `require.context` and an `import()` with a variable.
  /[ |](?:sync|lazy|lazy-once|eager|weak)(?:[ |](?:nonrecursive|[/^\\.])|$)/,
  /\0|__vite-|\bvirtual:|plugin-vue2?:|@oxc-project/,
  /(?:^|\/)(?:vite\/[a-z-]+(?:\.js)?|commonjsHelpers\.js)$/,
]

/** A source's path from the app's root. */
export function sourcePath(name: string, { sourceRoot }: SourceEntry, hints: SourceHints): string {
  if (Object.hasOwn(hints.paths, name)) return hints.paths[name]!
  const runtime = WEBPACK_RUNTIME.exec(name)?.[1]
  if (runtime) return runtime
  const rooted = sourceRoot && !name.includes('://') ? `${sourceRoot.replace(/\/$/, '')}/${name}` : name
  const path = withoutQuery(rooted.slice(0, MAX_NAME_LENGTH).replaceAll('\\', '/'))
  if (WEBPACK_PREFIX.test(path)) {
    const afterLoaders = path.replace(WEBPACK_PREFIX, '').split('!').at(-1)!
    return posix.normalize(afterLoaders).replace(/\/$/, '')
  }
  if (ABSOLUTE.test(path)) return path
  const joined = posix.join(hints.mapFolder, path)
  // If the map's folder is outside the app's root, paths go up and back down. The uploader corrects only the app's own
  // files, so a dependency's path is cut here to start at `node_modules/`.
  return hints.mapFolder.startsWith('..') ? joined.replace(/^.*?(?=node_modules\/)/, '') : joined
}

/** In `loader?options!file?query`, only the file's query goes. */
function withoutQuery(name: string): string {
  const query = name.indexOf('?', name.lastIndexOf('!') + 1)
  return query < 0 ? name : name.slice(0, query)
}

export function isAppPath(path: string): boolean {
  return !DEPENDENCY.test(path) && !GENERATED.some((pattern) => pattern.test(path)) && !isWitnessClient(path)
}
