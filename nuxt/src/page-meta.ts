import { PREFIX } from '@vue-witness/uploader'
import { mapCopiedCode } from './copied-code.ts'

const NUXT_PLUGIN = 'nuxt:pages-macros-transform'

type Handler = (this: unknown, code: string, ...rest: unknown[]) => unknown

interface Plugin {
  name?: string
  transform?: { handler?: Handler } | Handler
}

/**
 * Nuxt copies the argument of `definePageMeta`, and what it refers to, into a module whose map leads nowhere. No hook
 * can mend a map that is lost, so this Vite plugin replaces the one that Nuxt's plugin gives.
 */
export function mapPageMeta(warn: (message: string) => void) {
  let isSettled = false
  return {
    name: 'vue-witness:page-meta',
    options<Options extends { plugins?: unknown }>(options: Options): Options {
      const plugins = [options.plugins].flat(Infinity) as Plugin[]
      const mended = plugins.map(mendIfOfNuxt)
      isSettled ||= mended.some((plugin, index) => plugin !== plugins[index])
      return { ...options, plugins: mended }
    },
    transform(_code: string, id: string): void {
      if (isSettled || !id.includes('macro=true')) return
      isSettled = true
      warn(`${PREFIX} Errors in definePageMeta will have no line with this version of Nuxt. Update @vue-witness/nuxt.`)
    },
  }
}

function mendIfOfNuxt(plugin: Plugin | undefined): Plugin | undefined {
  if (plugin?.name !== NUXT_PLUGIN) return plugin
  const hook = typeof plugin.transform === 'function' ? { handler: plugin.transform } : plugin.transform
  if (!hook?.handler) return plugin

  const handler: Handler = async function (original, ...rest) {
    const result = await hook.handler!.call(this, original, ...rest)
    // Under Rolldown the code is an object that gives its text.
    const code: string | undefined = Object(result).code?.toString()
    return code ? { ...Object(result), code, map: mapCopiedCode(original, code) } : result
  }
  return { ...plugin, transform: { ...hook, handler } }
}
