import { checkOptions, startBuild, type Build, type Log, type WitnessOptions } from '@vue-witness/uploader'
import type { Compiler } from 'webpack'
import { turnOnMaps } from './devtool.ts'
import { tagPages } from './html.ts'
import { takeAssetMaps, takeLateMaps } from './maps.ts'

const name = 'WitnessPlugin'
/** Runs a tap after the other plugins'. Vue CLI's reporter, for one, clears the terminal when a build is done. */
const LAST = { name, stage: 10_000 }
/** `webpack --json` owns standard output. */
const log: Log = { info: (message) => console.error(message), warn: (message) => console.error(message) }
const mapSettings = "webpack's devtool, its minimizer's sourceMap option, and productionSourceMap in vue.config.js"

/** Makes hidden source maps in a production build, uploads them, and keeps them out of the output. For webpack 4 and 5. */
export class WitnessPlugin {
  // Truly private, since Vue CLI 4 hashes the configuration into module ids: a new release would rename every chunk.
  readonly #options: WitnessOptions

  constructor(options: WitnessOptions = {}) {
    checkOptions(options)
    this.#options = options
  }

  // One instance may serve several compilers, so it keeps no state.
  apply(compiler: Compiler): void {
    const { mode, watch } = compiler.options
    if (mode === 'development' || watch || process.env.WEBPACK_SERVE) return
    turnOnMaps(compiler, this.#options)

    // Watching and dev servers never call this hook, and so never start a build.
    let build: Build | undefined
    compiler.hooks.beforeRun.tap(name, () => {
      build = startBuild(this.#options, { folder: compiler.context, log, mapSettings })
    })

    compiler.hooks.thisCompilation.tap(name, (compilation) => {
      if (!build) return
      const take = takeAssetMaps.bind(null, build, compilation)
      // Once names are final, and before a precache, a manifest or a compressor can see the maps.
      if ('processAssets' in compilation.hooks && compiler.webpack) {
        const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_HASH + 1
        compilation.hooks.processAssets.tapPromise({ name, stage }, take)
      } else compilation.hooks.afterSeal.tapPromise(name, take)
    })

    // The HTML plugin has made its hooks by now.
    compiler.hooks.make.tap(name, (compilation) => {
      if (build && compilation.compiler === compiler) tagPages(compilation, name, build.release)
    })

    compiler.hooks.done.tapPromise(LAST, async (stats) => {
      const ended = build
      build = undefined
      if (!ended) return
      await takeLateMaps(ended, stats.compilation)
      await (stats.hasErrors() ? ended.discard() : ended.finish())
    })
  }
}
