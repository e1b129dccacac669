import { cut } from '../../../text/clean.ts'
import { hasContentHash, readScriptUrl, type ScriptUrl } from '../../stack/script-url.ts'
import type { Artifact, Scope } from './artifact.ts'

const MAX_NAMED_INSTEAD = 3
const MAX_REASON_LENGTH = 400

/** A build can have hundreds of files named `index.js`, and each frame is compared with them all. */
const paths = new WeakMap<Artifact, ScriptUrl>()

function pathOf(artifact: Artifact): ScriptUrl {
  if (!paths.has(artifact)) paths.set(artifact, readScriptUrl(artifact.path))
  return paths.get(artifact)!
}

/** Picks a script's map among the artifacts of its file name, which come newest first. */
export function chooseArtifact(script: ScriptUrl, scope: Scope, namesakes: Artifact[]): Artifact | undefined {
  const fitting = namesakes
    .filter(({ environment }) => environment === null || environment === scope.environment)
    .map((artifact) => ({ artifact, fit: pathFit(script, pathOf(artifact)) }))
    .filter(({ fit }) => fit > 0)
    .sort((a, b) => b.fit - a.fit || Number(a.artifact.environment === null) - Number(b.artifact.environment === null))
    .map(({ artifact }) => artifact)

  const ofRelease = fitting.filter(({ release }) => release === scope.release)
  if (ofRelease[0]) return isAmbiguous(script, ofRelease) ? undefined : ofRelease[0]

  const [best] = fitting
  if (!best || !isHashed(script, pathOf(best))) return
  // If one path has had two different contents, its name has no real content hash.
  return fitting.some(({ path, scriptHash }) => path === best.path && scriptHash !== best.scriptHash) ? undefined : best
}

/** How well an uploaded path fits a URL, whatever base the build is served under; 0 if it does not. */
function pathFit(script: ScriptUrl, uploaded: ScriptUrl): number {
  const hasQueries = script.query !== '' && uploaded.query !== ''
  if (hasQueries && !holdsQuery(script, uploaded)) return 0
  let shared = 0
  const most = Math.min(script.segments.length, uploaded.segments.length)
  while (shared < most && script.segments.at(-1 - shared) === uploaded.segments.at(-1 - shared)) shared++
  if (shared < most && !hasContentHash(script.fileName)) return 0
  return shared + (hasQueries ? 0.5 : 0) + (shared === uploaded.segments.length ? 0.25 : 0)
}

function holdsQuery(script: ScriptUrl, uploaded: ScriptUrl): boolean {
  return `&${script.query}&`.includes(`&${uploaded.query}&`)
}

function isHashed(script: ScriptUrl, uploaded: ScriptUrl): boolean {
  return hasContentHash(script.fileName) || (/[\da-f]{4}/.test(uploaded.query) && holdsQuery(script, uploaded))
}

/** A console shows `index.js` alone, and a build may have several. */
function isAmbiguous(script: ScriptUrl, [best, ...others]: Artifact[]): boolean {
  const fit = (artifact: Artifact) => pathFit(script, pathOf(artifact))
  return others.some(
    (other) => other.path !== best!.path && other.scriptHash !== best!.scriptHash && fit(other) === fit(best!),
  )
}

/** Says which name was looked for, and what there is instead. */
export function describeMiss(script: ScriptUrl, scope: Scope, instead: Artifact[], debugId?: string): string {
  const name = script.segments.slice(-2).join('/') + (script.query && `?${script.query}`)
  const wanted = debugId ? `debug ID ${debugId}, nor for ${name}` : name
  const release = scope.release === null ? '' : ` in release ${scope.release}`
  const environment = scope.environment && ` (${scope.environment})`
  const found = instead.slice(0, MAX_NAMED_INSTEAD).map((artifact) => describeArtifact(artifact, scope))
  const rest = found.length > 0 ? `found ${found.join(', ')}` : 'no maps have been uploaded'
  return cut(`no map for ${wanted}${release}${environment}; ${rest}`, MAX_REASON_LENGTH)
}

function describeArtifact({ path, release, environment }: Artifact, scope: Scope): string {
  const inRelease = release === null ? ' with no release' : ` in release ${release}`
  const isElsewhere = environment !== null && environment !== scope.environment
  return path + (release === scope.release ? '' : inRelease) + (isElsewhere ? ` (${environment})` : '')
}
