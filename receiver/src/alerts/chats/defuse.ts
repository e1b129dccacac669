import { memoize } from '../../platform/memoize.ts'

/**
 * Results are cached: a brief is rendered up to 45 times to make it fit, and a line of dots takes milliseconds to scan.
 */
const MAX_CACHED_LENGTH = 100_000
const ZERO_WIDTH_SPACE = '\u200B'
/**
 * Some link detectors treat a zero-width space as part of a word. All treat this one as a space, and it hardly shows.
 */
const HAIR_SPACE = '\u200A'

const IN_ADDRESS = anyOf([
  /(?<=:)\/(?=\/)|\/(?=\/\S)/, // a URL, with or without its scheme
  /\.(?<=\/\/[\p{L}\d.-]{1,255})/u, // its host
  /@(?=\S)/, // a mail address, or @channel
  // A host alone. `order.delivery` could be one too, so only the usual shapes count, and findings stay searchable.
  /(?<=www)\./,
  /\.(?=[\p{L}\d-]{1,63}(?::\d+)?\/)/u,
  /\.(?=(?:com|net|org|cn|io|co|ru|xyz)\b)/,
])

const IN_MARKUP = anyOf([
  /<(?=\S)/, // <@id>, <!here>, <at>, <a href>
  /\](?=\()/, // [text](url)
  /\{(?=\{(?:DATE|TIME))/, // Adaptive Cards' functions
])

/** Text that reads the same, in which no chat finds a mention or a link. */
export const defuse = memoize(
  (text) => text.replace(IN_ADDRESS, `$&${HAIR_SPACE}`).replace(IN_MARKUP, `$&${ZERO_WIDTH_SPACE}`),
  MAX_CACHED_LENGTH,
)

/** For a Markdown code block, which three backticks in a row would end. */
export function breakFences(text: string): string {
  return text.replace(/`(?=`)/g, `$&${ZERO_WIDTH_SPACE}`)
}

function anyOf(patterns: RegExp[]): RegExp {
  return RegExp(patterns.map(({ source }) => source).join('|'), 'giu')
}
