import { LRUCache } from 'lru-cache'
import type { SourceFile } from '../../analysis/change/source-file.ts'
import type { Scope } from '../../analysis/frames/artifacts/artifact.ts'
import { bare } from '../../analysis/grouping/component.ts'
import type { Sources } from '../../releases/source-files.ts'

const MAX_CACHED_RELEASES = 20
/** `Cart.vue` and `Cart/index.vue` both hold `Cart`. */
const NAME_IN_PATH = /([^/]+)(?:\/index)?\.vue$/
const DECLARED_NAME = /(?:export default|defineComponent\(|defineOptions\()\s*\{\s*name:\s*['"]([\w-]+)/

/** Gives the one `.vue` file of a release that holds a component of this name. `generation` is that of its maps. */
export type FindComponentFile = (scope: Scope, generation: number, name: string) => Promise<string | null>

type Components = { path: string; name: string }[]

/** For reports that have no stack. */
export function createComponentFiles({ list, read }: Sources): FindComponentFile {
  const cache = new LRUCache<string, Components, Scope>({
    max: MAX_CACHED_RELEASES,
    ignoreFetchAbort: true,
    fetchMethod: async (_key, _stale, { context: scope }) =>
      [...(await read(scope.project, await list(scope))).files.values()].flatMap(componentIn),
  })

  return async ({ project, environment, release }, generation, name) => {
    const scope = { project, environment, release }
    const components = await cache.forceFetch(JSON.stringify([scope, generation]), { context: scope })
    const named = components.filter((component) => component.name === bare(name))
    return named.length === 1 ? named[0]!.path : null
  }
}

function componentIn({ path, content }: SourceFile): Components {
  const ofPath = NAME_IN_PATH.exec(path)?.[1]
  return ofPath ? [{ path, name: bare(DECLARED_NAME.exec(content ?? '')?.[1] ?? ofPath) }] : []
}
