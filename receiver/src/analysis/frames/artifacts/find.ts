import { LRUCache } from 'lru-cache'
import { shortHash } from '../../../text/short-hash.ts'
import { isExtensionUrl, isScriptName, readScriptUrl } from '../../stack/script-url.ts'
import { MANY_NAMESAKES, type Artifact, type ArtifactSource, type Scope } from './artifact.ts'
import { chooseArtifact, describeMiss } from './choose.ts'

const MAX_CACHED_LENGTH = 2_000_000
const ENTRY_OVERHEAD = 200

export type FoundArtifact =
  | {
      artifact: Artifact
      /** The same for artifacts that give the same frames. */
      key: string
      address: string
    }
  | {
      artifact?: undefined
      reason: string
      /** Given if an upload could still bring a map. */
      address?: string
    }

interface ArtifactFinder {
  find(scope: Scope, url: string): Promise<FoundArtifact>
  forget(project: string): void
}

export function createArtifactFinder(source: ArtifactSource): ArtifactFinder {
  // `forget` changes a project's cache keys, so that a lookup still in flight can't store a stale result under them.
  const epochs = new Map<string, number>()
  const keyOf = (project: string, ...parts: (string | null)[]) => [project, epochs.get(project), ...parts].join('\0')
  const answers = createAnswerCache<FoundArtifact>()
  const listings = createAnswerCache<Artifact[]>()

  async function namesakesFor(scope: Scope, fileName: string): Promise<Artifact[]> {
    const { project, environment, release } = scope
    const newest = await listings(keyOf(project, fileName), () => source.named(project, fileName))
    if (newest.length < MANY_NAMESAKES || !source.namedIn) return newest
    return listings(keyOf(project, environment, release, fileName, 'namesakes'), async () => {
      const { own, latest } = await source.namedIn!(scope, fileName)
      return joinUploads([own, wholeUploads(latest), wholeUploads(newest)])
    })
  }

  async function look(scope: Scope, url: string, debugId: string | undefined): Promise<FoundArtifact> {
    const { project, environment, release } = scope
    const script = readScriptUrl(url)
    const { address, fileName } = script
    if (debugId && source.withDebugId) {
      const [artifact] = await listings(keyOf(project, null, null, debugId), () =>
        source.withDebugId!(project, debugId),
      )
      if (artifact) return { artifact, key: contentKey(artifact), address }
    }
    if (isExtensionUrl(url)) return { reason: 'part of a browser extension' }
    if (url.startsWith('node:')) return { reason: 'part of Node' }
    const isScript = isScriptName(fileName) && !/^(?:data|blob):/.test(url)
    if (!isScript && !debugId) return { reason: 'not a script file of a build' }

    const namesakes = await namesakesFor(scope, fileName)
    const among = (hasId: boolean) => namesakes.filter((one) => (one.debugId !== undefined) === hasId)
    // An artifact with another debug ID belongs to another build. It is a fallback only if the report has no debug ID.
    const artifact =
      chooseArtifact(script, scope, among(false)) ?? (!debugId && chooseArtifact(script, scope, among(true)))
    if (artifact) return { artifact, key: contentKey(artifact), address }
    const near = () =>
      listings(keyOf(project, environment, release), () => source.near({ project, environment, release }))
    return { reason: describeMiss(script, scope, namesakes.length > 0 ? namesakes : await near(), debugId), address }
  }

  return {
    async find(scope, url) {
      const { project, environment, release, debugIds } = scope
      const debugId = debugIds && Object.hasOwn(debugIds, url) ? debugIds[url] : undefined
      const key = keyOf(project, environment, release, url, debugId ?? null)
      const found = await answers(key, () => look(scope, url, debugId))
      if (found.artifact) source.noteUse?.(found.artifact)
      return found
    },
    forget: (project) => void epochs.set(project, (epochs.get(project) ?? 0) + 1),
  }
}

function uploadOf({ environment, release }: Artifact): string {
  return JSON.stringify([environment, release])
}

/**
 * Drops the last upload of a truncated list. It may be incomplete, and then a file could be mistaken for a missing one
 * of the same name in another folder.
 */
function wholeUploads(artifacts: Artifact[]): Artifact[] {
  const places = new Set(artifacts.map(({ path }) => readScriptUrl(path).address))
  if (artifacts.length < MANY_NAMESAKES || places.size === 1) return artifacts
  return artifacts.filter((artifact) => uploadOf(artifact) !== uploadOf(artifacts.at(-1)!))
}

/** Each upload's artifacts, from the first list that has any. */
function joinUploads(lists: Artifact[][]): Artifact[] {
  return lists.reduce((joined, list) => {
    const listed = new Set(joined.map(uploadOf))
    return [...joined, ...list.filter((artifact) => !listed.has(uploadOf(artifact)))]
  })
}

function contentKey({ mapHash, scriptHash, hints }: Artifact): string {
  return shortHash(JSON.stringify([mapHash, scriptHash, hints]))
}

/** Asks once for each key, however many are waiting. A failure is not kept. */
function createAnswerCache<T>(): (key: string, ask: () => Promise<T>) => Promise<T> {
  const cache = new LRUCache<string, Promise<T>>({ maxSize: MAX_CACHED_LENGTH })
  return (key, ask) => {
    const known = cache.get(key)
    if (known) return known
    const answer = ask()
    const size = key.length + ENTRY_OVERHEAD
    cache.set(key, answer, { size })
    answer.then(
      (value) => cache.set(key, Promise.resolve(value), { size: size + JSON.stringify(value).length }),
      () => cache.delete(key),
    )
    return answer
  }
}
