import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { UploadError } from './errors.ts'
import { firstOf, PREFIX, prefixed, type Log } from './log.ts'
import { withoutMapComment } from './map-comment.ts'
import { withVariables, type WitnessOptions } from './options.ts'
import type { Output } from './output.ts'
import { isScript, pairMaps, type Pair } from './pairs.ts'
import { findRelease } from './release.ts'
import { createUnsent } from './unsent.ts'
import { uploadArtifacts } from './upload.ts'

/** Workbox's runtime names itself in a string, and a generated service worker holds or imports it. */
const WORKBOX = /workbox:core:|["']\.\/workbox-[0-9a-f]{8}["']/

/** What an adapter knows of its bundler. */
interface Bundler {
  /** The app's root, or a folder within it. */
  folder: string
  log: Log
  /** The settings that can keep maps from being made. */
  mapSettings: string
}

/** Tells a map that the bundler made from one that was only copied into the output. */
type IsBundled = (map: string, isLinked: boolean) => boolean

/** One run of a bundler, as its adapter drives it. */
export interface Build {
  release: string | undefined
  /** Moves this build's maps out of the output, to wait for `finish`. Call it before anything can list them. */
  takeMaps(output: Output, isBundled: IsBundled): Promise<void>
  /** Uploads the maps. Call it once the output is complete. */
  finish(): Promise<void>
  /** Drops the maps of a build that failed. */
  discard(): Promise<void>
}

export function startBuild(options: WitnessOptions, bundler: Bundler): Build {
  const log = prefixed(bundler.log)
  const root = findAppRoot(resolve(bundler.folder))
  const given = withVariables(options)
  const target = { ...given, release: given.release ?? findRelease(root) }
  const unsent = createUnsent(root, target)
  const stillLinked = new Set<string>()

  async function takeMaps(output: Output, isBundled: IsBundled): Promise<void> {
    const { pairs, strays } = await pairMaps(output)
    const own = pairs.filter(({ map, isLinked }) => isBundled(map, isLinked))
    const workbox: Pair[] = []
    for (const pair of pairs)
      if (!own.includes(pair) && WORKBOX.test((await output.read(pair.file)).toString())) workbox.push(pair)
    const taken = [...own, ...workbox]
    await unsent.add(
      output,
      taken.filter(({ file }) => isScript(file)),
    )
    if (options.keepMaps) return

    for (const { map } of taken) await output.remove(map)
    for (const map of strays) if (isBundled(map, false)) await output.remove(map)
    for (const { file, isLinked } of own) if (isLinked) stillLinked.add(file)
    // Workbox knows no hidden maps. Nothing holds a hash of a service worker, so this is the one safe edit.
    for (const { file } of workbox) await output.rewrite?.(file, withoutMapComment(await output.read(file)))
  }

  async function finish(): Promise<void> {
    const artifacts = unsent.artifacts()
    if (artifacts.length === 0)
      return log.warn(`This build made no source maps, so its errors will show minified. Check ${bundler.mapSettings}.`)
    if (stillLinked.size > 0)
      log.warn(`${firstOf([...stillLinked])}: a comment still names the deleted map. Check ${bundler.mapSettings}.`)
    try {
      const summary = await uploadArtifacts(artifacts, target, log)
      await unsent.remove()
      log.info(summary)
    } catch (error) {
      const message = `The source maps were not uploaded. ${(error as Error).message}\n${unsent.advice()}`
      if (options.onError === 'warn') return log.warn(message)
      throw new UploadError(`${PREFIX} ${message}\nTo let the build pass regardless, set onError: 'warn'.`)
    }
  }

  return { release: target.release, takeMaps, finish, discard: unsent.remove }
}

/** A bundler's own root may be `src/`. Frames are named from the folder of the nearest `package.json`. */
function findAppRoot(start: string): string {
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder))
    if (existsSync(join(folder, 'package.json'))) return folder
  return start
}
