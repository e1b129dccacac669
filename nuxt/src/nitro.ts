// The parts of Nitro's build that the module touches. Their own types come only with Nuxt itself.
import type { Nuxt } from '@nuxt/schema'

/** Rollup's or Rolldown's. */
export interface BundlerConfig {
  plugins: object[]
  output: { sourcemapExcludeSources?: boolean }
}

export interface Nitro {
  /** Missing in early versions of Nitro 2. */
  meta?: { majorVersion: number }
  options: {
    preset: string
    static: boolean
    node: boolean
    plugins: string[]
    virtual: Record<string, string>
    /** Nitro 3 bundles everything. */
    externals?: { inline?: unknown[] }
    sourceMap?: boolean | string
    sourcemap?: boolean | string
    experimental: { sourcemapMinify?: boolean }
    output: { publicDir: string; serverDir: string }
  }
  hooks: {
    hook(name: 'rollup:before', listener: (nitro: Nitro, config: BundlerConfig) => unknown): unknown
    hook(
      name: 'build:config',
      listener: (nitro: Nitro, configs: { rollup?: BundlerConfig; rolldown?: BundlerConfig }) => unknown,
    ): unknown
    hook(name: 'compiled', listener: () => unknown): unknown
  }
}

/** What differs between the major versions. */
export interface NitroVersion {
  /** The module that exports `useRuntimeConfig`. */
  runtimeConfig: string
  mapOption: 'sourceMap' | 'sourcemap'
  /** Calls back when the public files are in place and the server is about to be bundled. Rspack and Bun give no config. */
  beforeBundling(nitro: Nitro, listener: (config: BundlerConfig | undefined) => unknown): void
}

const VERSIONS: Record<number, NitroVersion> = {
  2: {
    runtimeConfig: 'nitropack/runtime',
    mapOption: 'sourceMap',
    beforeBundling: ({ hooks }, listener) => hooks.hook('rollup:before', (_nitro, config) => listener(config)),
  },
  3: {
    runtimeConfig: 'nitro/runtime-config',
    mapOption: 'sourcemap',
    beforeBundling: ({ hooks }, listener) =>
      hooks.hook('build:config', (_nitro, { rollup, rolldown }) => listener(rolldown ?? rollup)),
  },
}

interface NitroHooks {
  'nitro:init': Nitro
  'nitro:build:before': Nitro
  'nitro:prepare:types': { references: { path: string }[] }
}

/** These hooks never see the second Nitro, which prerenders pages inside the build. */
export function onNitro<Name extends keyof NitroHooks>(
  nuxt: Nuxt,
  name: Name,
  listener: (value: NitroHooks[Name]) => unknown,
): void {
  nuxt.hook(name as never, listener as never)
}

export function hasNodeServer({ options }: Nitro): boolean {
  return options.node && !options.static
}

/** Gives `undefined` for a Nitro that the module does not know, and must leave alone. */
export function versionOf(nuxt: Nuxt, { meta, options }: Nitro): NitroVersion | undefined {
  // Built inside Vite, Nitro calls its hooks in another order, and the client's maps would be published.
  if ('nitroViteEnvironment' in nuxt.options.experimental && nuxt.options.experimental.nitroViteEnvironment) return
  const hasKnownParts = Array.isArray(options?.plugins) && options.virtual && options.experimental && options.output
  return hasKnownParts ? VERSIONS[meta?.majorVersion ?? 2] : undefined
}

/** Calls back before the build, if its server is not a Nitro that the module knows. */
export function onUnknownServer(nuxt: Nuxt, listener: () => void): void {
  let isKnown = false
  onNitro(nuxt, 'nitro:init', (nitro) => (isKnown = !!versionOf(nuxt, nitro)))
  nuxt.hook('ready', () => void (isKnown || listener()))
}
