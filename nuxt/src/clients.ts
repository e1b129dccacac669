import {
  addImports,
  addPluginTemplate,
  addServerImports,
  addVitePlugin,
  createResolver,
  findPath,
  useLogger,
} from '@nuxt/kit'
import type { Nuxt } from '@nuxt/schema'
import { PREFIX } from '@vue-witness/uploader'
import { hasNodeServer, onNitro, versionOf } from './nitro.ts'

/** A path in the built package. */
const built = createResolver(import.meta.url).resolve

/** That of Nuxt's router, whose plugin stays ahead of ours, and of an app's `enforce: 'pre'`, which stay behind. */
const AFTER_ROUTER = -20
const FIRST = -50
const NITRO_PLUGIN = '#witness/nitro'
/** A variable can still enable the client at run time. */
const SAY_IF_OFF = `if (!nuxtApp.$config.public.witness.enabled)
  console.warn('Vue Witness sends nothing in development. To send reports, set "enabled: true".')`

/** Adds the browser client, the Node client and `useWitness`. With `isOffByDefault`, the page says why it sends nothing. */
export async function installClients(nuxt: Nuxt, isOffByDefault: boolean): Promise<void> {
  nuxt.options.build.transpile.push(built('.'))
  keepOneCopy(nuxt)
  const useWitness = { name: 'useWitness', from: built('use-witness') }
  addImports(useWitness)
  addServerImports([useWitness])
  installInApp(nuxt, await findConfig(nuxt, 'client'), isOffByDefault)
  installInNitro(nuxt, await findConfig(nuxt, 'server'))
}

function installInApp(nuxt: Nuxt, config: string | undefined, isOffByDefault: boolean): void {
  if (config) nuxt.hook('prepare:types', ({ references }) => void references.push({ path: config }))
  addPluginTemplate({
    filename: 'witness.client.mjs',
    mode: 'client',
    order: AFTER_ROUTER,
    getContents: () => `
      import { defineNuxtPlugin } from '#app/nuxt'
      import { watchApp } from ${JSON.stringify(built('browser.js'))}
      ${importConfig(config)}
      export default defineNuxtPlugin((nuxtApp) => {
        ${isOffByDefault ? SAY_IF_OFF : ''}
        watchApp(nuxtApp, config)
      })`,
  })
  addPluginTemplate({
    filename: 'witness.server.mjs',
    mode: 'server',
    order: FIRST,
    getContents: () => `
      import { defineNuxtPlugin } from '#app/nuxt'
      import { joinServer } from ${JSON.stringify(built('use-witness.js'))}
      export default defineNuxtPlugin((nuxtApp) => joinServer(nuxtApp))`,
  })
}

function installInNitro(nuxt: Nuxt, config: string | undefined): void {
  if (config) onNitro(nuxt, 'nitro:prepare:types', ({ references }) => references.push({ path: config }))
  onNitro(nuxt, 'nitro:init', (nitro) => {
    const { options } = nitro
    const version = versionOf(nuxt, nitro)
    if (!version) return
    if (!hasNodeServer(nitro)) {
      const notice = `The preset ${options.preset} has no Node, so the server part stays out: only the browser's errors are reported.`
      return options.static || useLogger().warn(`${PREFIX} ${notice}`)
    }
    if (config) options.externals?.inline?.push(config)
    options.plugins.unshift(NITRO_PLUGIN)
    options.virtual[NITRO_PLUGIN] = `
      import { useRuntimeConfig } from '${version.runtimeConfig}'
      import { watchNitro } from ${JSON.stringify(built('nitro.js'))}
      ${importConfig(config)}
      export default (nitroApp) => watchNitro(nitroApp, useRuntimeConfig().public.witness, config)`
  })
}

/** Extensions, `annotate` and the error boundary share state with the client, so they must come from its copy. */
function keepOneCopy(nuxt: Nuxt): void {
  const [folder, client] = [built('.'), built('client')]
  Object.assign(nuxt.options.alias, {
    '@vue-witness/plugin': client,
    'vue-witness/plugin': client,
    'vue-witness/node': built('client/node'),
  })
  // The pages' server code is bundled twice. Left out the first time, the client is the same one as Nitro's.
  addVitePlugin({
    name: 'vue-witness:one-client',
    apply: 'build',
    enforce: 'pre',
    async resolveId(id, importer, { ssr }) {
      const file = ssr && id.startsWith(folder) && (await this.resolve(id, importer, { skipSelf: true }))
      return file ? { id: file.id, external: 'absolute' } : undefined
    },
  })
}

/** The app's own file comes before that of a layer. */
async function findConfig(nuxt: Nuxt, side: 'client' | 'server'): Promise<string | undefined> {
  const name = `witness.${side}.config`
  const folders = nuxt.options._layers.flatMap(({ config }) => [config.rootDir, config.srcDir])
  return (await findPath(folders.map((folder) => `${folder}/${name}`))) ?? undefined
}

function importConfig(file: string | undefined): string {
  return file ? `import config from ${JSON.stringify(file)}` : 'const config = {}'
}
