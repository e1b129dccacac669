import type { WitnessOptions } from '@vue-witness/uploader'
import type { Compiler } from 'webpack'

/** The options of terser-webpack-plugin up to version 4, which is webpack 4's. */
interface OldTerserOptions {
  sourceMap?: unknown
  cacheKeys?: (keys: object, file: string) => object
}

export function turnOnMaps({ options }: Compiler, { keepMaps }: WitnessOptions): void {
  for (const minimizer of options.optimization?.minimizer ?? [])
    mendOldTerser((minimizer as { options?: OldTerserOptions } | undefined)?.options)
  // With this plugin the app has its own settings for maps, and `devtool` would make each a second time.
  if (options.plugins?.some((plugin) => plugin && plugin.constructor.name === 'SourceMapDevToolPlugin')) return
  if (!(keepMaps && options.devtool === 'source-map')) options.devtool = 'hidden-source-map'
}

function mendOldTerser(options: OldTerserOptions | undefined): void {
  const cacheKeys = options?.cacheKeys
  if (typeof cacheKeys !== 'function') return
  // It drops maps unless told, whatever `devtool` says.
  options!.sourceMap ||= true
  // Its cache goes by content, so a modern chunk can get its legacy twin's map, which then leads to no source.
  options!.cacheKeys = (keys, file) => ({ ...cacheKeys(keys, file), file })
}
