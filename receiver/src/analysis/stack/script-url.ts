const EXTENSION_URL = /^(?:(?:chrome|moz|safari|safari-web|ms-browser)-extension|webkit-masked-url|user-script):/
const LIBRARY_URL = /^(?:node:|internal\/)|[/\\]node_modules[/\\]|[/\\](?:chunk-)?(?:vendors?|polyfills)\b[^/\\]*$/
const VUE_ITSELF = /@vue\/runtime-core\b|\/vue\/dist\/|\/vue(?:\.[\w.-]+|@[\d.]+)?\.m?js(?:\?|$)/
const SCRIPT_ENDING = /(?:\.(?:min|chunk|bundle))?\.[cm]?js$/
const HEX_HASH = /(?<=^|[.~_-])(?=[a-f]*\d)[\da-f]{6,64}(?=$|[.-])|(?<=\.)[a-f]{8}$/
const BASE64_HASH = /(?<=^|[.-])[\w-]{8}$/
const WORDS = /^(?:[A-Z]?(?=[a-z]*[aeiouy])[a-z]{3,}[-_]?|[a-z]{2}[-_]|By|In|My|No|Of|On|To|Up)+(?:v?\d{1,3})?$/
/** Vue CLI derives this hash from the paths of a chunk's modules, not from their content. */
const CHUNK_NAME = /^chunk-[\da-f]{8}/

export interface ScriptUrl {
  /** The URL with no query or fragment. */
  address: string
  /** The folders and the file name, decoded. */
  segments: string[]
  fileName: string
  query: string
}

/** Takes apart a URL, or a path as Node writes it on any system. */
export function readScriptUrl(url: string): ScriptUrl {
  const [, address = '', query = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(url)!
  const path = address.replace(/^[a-z][a-z\d+.-]*:\/\/[^/]*/i, '')
  const segments = path.split(/[/\\]/).filter(Boolean).map(decode)
  return { address, segments, fileName: segments.at(-1) ?? '', query }
}

function decode(segment: string): string {
  try {
    return segment.includes('%00') ? segment : decodeURIComponent(segment)
  } catch {
    return segment
  }
}

export function isScriptName(fileName: string): boolean {
  return SCRIPT_ENDING.test(fileName)
}

export function isExtensionUrl(url: string): boolean {
  return EXTENSION_URL.test(url)
}

/** The best that can be told of a script that has no map. */
export function looksLikeAppScript(url: string): boolean {
  return !isExtensionUrl(url) && !LIBRARY_URL.test(url) && !isVueItself(url) && !isWitnessClient(url)
}

/** Vue's own source, or its script from a tag. */
export function isVueItself(path: string): boolean {
  return VUE_ITSELF.test(path)
}

export function isVaporRuntime(path: string): boolean {
  return /\bruntime-(?:with-)?vapor\b/.test(path)
}

export function isWitnessClient(path: string): boolean {
  return /@vue-witness[/\\]|vue-witness[/\\](?:plugin|nuxt)\b|^\.\.\/(?:.*\/)?(?:plugin|nuxt)\/dist\//.test(path)
}

/** `app.12a8c978.js` and `index-BBWt6w4Z.js` have one; `user-settings.js` has none. */
export function hasContentHash(fileName: string): boolean {
  const stem = fileName.replace(SCRIPT_ENDING, '').replace(CHUNK_NAME, 'chunk')
  return withoutHash(stem) !== stem
}

/** The part of a script's name that stays the same from build to build. */
export function withoutHash(fileName: string): string {
  const stem = fileName.replace(SCRIPT_ENDING, '')
  if (HEX_HASH.test(stem)) return stem.split(HEX_HASH).join('')
  return stem.replace(BASE64_HASH, (hash) => (WORDS.test(hash) || !/[A-Z]|^[a-z\d]+$/.test(hash) ? hash : ''))
}
