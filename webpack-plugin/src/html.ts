import { addReleaseTag } from '@vue-witness/uploader'
import type { Compilation } from 'webpack'

interface PageHook {
  tap(name: string, edit: (page: { html: string }) => { html: string }): void
}

interface HtmlPluginClass {
  name: string
  getHooks?(compilation: Compilation): { beforeEmit?: PageHook }
}

/** Puts the release in each page that html-webpack-plugin makes. Its class is taken from the app, whatever its version. */
export function tagPages(compilation: Compilation, name: string, release: string | undefined): void {
  const classes = new Set(compilation.options.plugins.map((plugin) => (plugin || {}).constructor as HtmlPluginClass))
  const hooks = [...classes]
    .filter((plugin) => plugin.name === 'HtmlWebpackPlugin')
    .map((plugin) => plugin.getHooks?.(compilation).beforeEmit)
  // Version 3, which Vue CLI 4 has.
  hooks.push(
    (compilation.hooks as { htmlWebpackPluginAfterHtmlProcessing?: PageHook }).htmlWebpackPluginAfterHtmlProcessing,
  )
  for (const hook of hooks) hook?.tap(name, (page) => Object.assign(page, { html: addReleaseTag(page.html, release) }))
}
