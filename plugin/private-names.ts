import { minify_sync } from 'terser'
import type { Rolldown } from 'tsdown'

/**
 * Properties that only the client's own objects have. An app's bundler can't shorten a property's name, so this build does.
 * A name here is changed wherever it is a property. So never list one that apps, extensions, Vue, the browser or the wire use.
 */
const PRIVATE_NAMES = [
  'age',
  'awaited',
  'batch',
  'breadcrumb',
  'client',
  'delivery',
  'isEnabled',
  'isInPath',
  'offlineStore',
  'reports',
  'restore',
  'review',
  'save',
  'schedule',
  'secret',
  'submit',
  'thrown',
  'turn',
  'waiting',
  'withhold',
  'word',
  // Of `reproduction()`.
  'isReplayable',
  'locators',
  'typed',
]

/** All chunks must agree on the short names. Terser's cache has a `$` before each key. */
const shortNames = Object.fromEntries(
  PRIVATE_NAMES.map((name, index) => [`$${name}`, String.fromCharCode('a'.charCodeAt(0) + index)]),
)

export const shortenPrivateNames: Rolldown.Plugin = {
  name: 'shorten-private-names',
  renderChunk(source, { fileName }, { format }) {
    if (!/\.c?js$/.test(fileName)) return
    const { code, map } = minify_sync(source, {
      ecma: 2019,
      // An app's bundler keeps most functions that are called once, and each one's name costs bytes. This inlines them.
      // The top level of a script holds its global, which must stay.
      compress: { passes: 3, toplevel: format !== 'iife', inline: 1, hoist_funs: true },
      mangle: {
        // Variables keep their names, so that the package stays readable.
        reserved: [...new Set(source.match(/[\w$]+/g))],
        properties: { regex: RegExp(`^(${PRIVATE_NAMES.join('|')})$`), builtins: true },
      },
      nameCache: { props: { props: { ...shortNames } } },
      // Comments would not move with the code that they explain.
      format: { preserve_annotations: true },
      sourceMap: true,
    })
    return { code: code!, map: map as string }
  },
}
