import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join, resolve, sep } from 'node:path'
import { addVitePlugin, useLogger } from '@nuxt/kit'
import type { Nuxt } from '@nuxt/schema'
import { listFiles, outputOnDisk, startBuild, type Build, type WitnessOptions } from '@vue-witness/uploader'
import { hasNodeServer, onNitro, onUnknownServer, versionOf, type Nitro, type NitroVersion } from './nitro.ts'
import { mapPageMeta } from './page-meta.ts'

const mapSettings = 'that no other module changes sourcemap, vite.build.sourcemap or nitro.sourceMap'

/** Makes hidden maps on both sides, uploads them under one release, and keeps them out of the output. */
export function uploadMaps(options: WitnessOptions, nuxt: Nuxt): void {
  const { buildDir, rootDir, sourcemap, vite } = nuxt.options
  const asked = { ...sourcemap }
  const hiddenUnlessKept = (setting: unknown): true | 'hidden' => (options.keepMaps && setting === true) || 'hidden'
  sourcemap.client = hiddenUnlessKept(asked.client)
  sourcemap.server = hiddenUnlessKept(asked.server)
  if (vite.build) delete vite.build.sourcemap
  addVitePlugin({
    name: 'vue-witness:source-paths',
    // Some versions of Nuxt name sources from the folder that a map would be copied to, and ours never get there.
    outputOptions: (output: object) => ({ ...output, sourcemapPathTransform: undefined }),
  })
  addVitePlugin(mapPageMeta(useLogger().warn))

  // Maps that nothing takes away would be published.
  onUnknownServer(nuxt, () => Object.assign(sourcemap, asked))
  onNitro(nuxt, 'nitro:build:before', async (nitro) => {
    const version = versionOf(nuxt, nitro)
    if (!version) return
    const { publicDir, serverDir } = nitro.options.output
    if (hasNodeServer(nitro)) mapServer(nitro, version, sourcemap.server, join(buildDir, 'dist/server'))
    // Cloudflare Pages keeps its worker among the public files.
    else if (!asked.server || isWithin(publicDir, serverDir)) nitro.options[version.mapOption] = false

    const build = startBuild(options, { folder: rootDir, log: useLogger(), mapSettings, isEnvironmentOpen: true })
    // Now, before Nitro copies the client's files and lists them in the server.
    await takeAll(build, join(buildDir, 'dist/client'))
    version.beforeBundling(nitro, () => takeServiceWorkerMaps(build, publicDir))
    nitro.hooks.hook('compiled', async () => {
      if (hasNodeServer(nitro)) await takeAll(build, serverDir)
      await build.finish()
    })
  })
}

/** Has Nitro's maps lead all the way to the app's files, and hold their text. */
function mapServer(nitro: Nitro, version: NitroVersion, setting: boolean | string, pagesFolder: string): void {
  const { options } = nitro
  options[version.mapOption] = setting
  // It blanks the maps of dependencies' code, and in older versions of the app's code beside it.
  options.experimental.sourcemapMinify = false

  // Nitro bundles what Vite has built of the pages, and some versions of Nuxt don't hand it Vite's maps.
  async function loadWithMap(id: string): Promise<{ code: string; map: string } | undefined> {
    if (!isWithin(pagesFolder, id) || !existsSync(`${id}.map`)) return undefined
    return { code: await readFile(id, 'utf8'), map: await readFile(`${id}.map`, 'utf8') }
  }

  version.beforeBundling(nitro, (config) => {
    if (!config) return
    config.output.sourcemapExcludeSources = false
    config.plugins.unshift({ name: 'vue-witness:page-maps', load: { order: 'pre', handler: loadWithMap } })
  })
}

/** For a folder that holds only a bundler's output. */
async function takeAll(build: Build, folder: string): Promise<void> {
  if (existsSync(folder)) await build.takeMaps(outputOnDisk(folder, await listFiles(folder)), () => true)
}

/** Workbox follows our setting, and writes among the files from `public/`. The uploader tells its maps from those. */
async function takeServiceWorkerMaps(build: Build, folder: string): Promise<void> {
  const maps = existsSync(folder) ? await listFiles(folder, '**/*.map') : []
  const scripts = maps.map((name) => name.slice(0, -'.map'.length))
  await build.takeMaps(outputOnDisk(folder, [...maps, ...scripts]), () => false)
}

function isWithin(folder: string, path: string): boolean {
  return resolve(path).startsWith(resolve(folder) + sep)
}
