import { defineNuxtModule, useLogger } from '@nuxt/kit'
import type { NuxtModule } from '@nuxt/schema'
import { PREFIX } from '@vue-witness/uploader'
import { installClients } from './clients.ts'
import { uploadMaps } from './maps.ts'
import { onUnknownServer } from './nitro.ts'
import { checkModuleOptions, type ModuleOptions } from './options.ts'
import { shareSettings } from './settings.ts'

export type { ModuleOptions }
export type { WitnessClientConfig, WitnessServerConfig } from './runtime/types.ts'

const UNKNOWN_SERVER =
  "The module does not know this server, which is not Nitro 2 or 3 as Nuxt 3 and 4 build them. Only the browser's errors are reported, and no source maps are uploaded. Update @vue-witness/nuxt."

const witnessModule: NuxtModule<ModuleOptions> = defineNuxtModule<ModuleOptions>({
  meta: { name: '@vue-witness/nuxt', configKey: 'witness', compatibility: { nuxt: '>=3.12.0' } },
  async setup(options, nuxt) {
    checkModuleOptions(options)
    const target = shareSettings(options, nuxt)
    await installClients(nuxt, nuxt.options.dev && options.enabled === undefined)
    onUnknownServer(nuxt, () => useLogger().warn(`${PREFIX} ${UNKNOWN_SERVER}`))
    const { enabled = true, upload = enabled, ...forUpload } = options
    if (upload && !nuxt.options.dev) uploadMaps({ ...forUpload, ...target }, nuxt)
  },
})

export default witnessModule
