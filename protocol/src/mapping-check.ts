// The build warns of a shifted map and the receiver works around it, so both must recognise one in the same way.

/** Compilers, transpilers and minifiers write these words of their own accord, and map them to whatever is near. */
const ADDED_WORDS = new Set(
  `Array Math Object Promise Symbol apply arguments async await bind break call case catch class concat const constructor
  continue default delete done else emits export extends false finally for from function get import instanceof key length let
  name new next null pow props prototype return set setup slice switch then this throw true try type typeof undefined value
  var void while yield`.split(/\s+/),
)
/** Shorter words may be a minifier's. TypeScript repeats an enum's name, before a bracket, on each member's line. */
const LASTING_WORD = /[a-z_$][\w$]{2,}(?![\w$[])/iy
/** Babel maps the tags and attributes of Vue 2's JSX to the line that opens it. */
const OPENS_JSX = /(?:[(=>]|\breturn)\s*<[a-z]/i

/** Takes the offset of a mapping in its script, and the line that it leads to, counted from 0. */
export type MappingCheck = (script: string, offset: number, line: number) => boolean | undefined

/**
 * Tests mappings against the text of their source file. A minifier keeps properties, keys and globals, so a mapping at such
 * a word is true if its line has the word, and false if only other lines do. For any other mapping, there is no verdict.
 */
export function createMappingCheck(content: string): MappingCheck {
  const lines = content.split(/\r\n?|\n/)
  // Vue's compilers map templates loosely, so those prove nothing. Vapor maps parts of one to the file's first line.
  const first = lines.findIndex((text) => text.startsWith('<template'))
  const last = first < 0 ? -1 : lines.findLastIndex((text) => text.includes('</template>'))
  const isTemplate = (line: number): boolean => (first <= line || line === 0) && line <= last
  const words = new Set(lines.flatMap((text, line) => (isTemplate(line) ? [] : (text.match(/\.?[\w$]+/g) ?? []))))

  return (script, offset, line) => {
    LASTING_WORD.lastIndex = offset
    const name = LASTING_WORD.exec(script)?.[0] ?? ''
    const word = script[offset - 1] === '.' ? `.${name}` : name
    if (!words.has(word) || ADDED_WORDS.has(name) || isTemplate(line)) return undefined
    if (lines[line]?.includes(name)) return true
    return OPENS_JSX.test(lines.slice(line, line + 2).join('')) ? undefined : false
  }
}
