import type { Script } from '../script/script.ts'

/** Something that a build keeps: a property, a key, a global, a string, a call or an index. */
export interface Token {
  text: string
  offset: number
}

const TOKEN = /(?<![\w$])[a-z_$][\w$]*|(?<!")"+|(?<=[\w$)\]]|[^=\s]>)[([]/gi
/** A minifier adds, drops and moves these. */
const KEYWORD =
  /^(?:async|case|catch|const|else|false|for|function|if|let|null|return|switch|this|true|typeof|undefined|var|void|while)$/
const PARAMETERS = /^\([^()]*\)\s*\{/
/** A shorter variable may be a minifier's. */
const MIN_WORD_LENGTH = 3
const MAX_WORD_LENGTH = 100

/** The tokens that start between two offsets. It reads source and built code alike. */
export function tokensIn({ text, code }: Pick<Script, 'text' | 'code'>, start: number, end: number): Token[] {
  const masked = code()
  const tokens: Token[] = []
  TOKEN.lastIndex = start
  for (let match = TOKEN.exec(masked); match && match.index < end; match = TOKEN.exec(masked)) {
    const { 0: found, index: offset } = match
    if (found.startsWith('"')) tokens.push({ text: text.slice(offset + 1, offset + found.length - 1), offset })
    else if (found === '(' || found === '[') tokens.push(...bracketAt(masked, offset))
    else if (isProperty(masked, offset)) tokens.push({ text: `.${found}`, offset })
    else if (found.length >= MIN_WORD_LENGTH && !KEYWORD.test(found)) tokens.push({ text: found, offset })
  }
  return tokens
}

/** The token for a variable's call gets the variable's offset, which is where a finding looks for it. */
function bracketAt(code: string, offset: number): Token[] {
  const before = code.slice(Math.max(0, offset - MAX_WORD_LENGTH), offset)
  const start = offset - /[\w$]*$/.exec(before)![0].length
  const isOfVariable = !isProperty(code, start)
  const word = code.slice(start, offset)
  // webpack 4 calls what it has imported as `Object(module.name)(…)`.
  if (isOfVariable && (KEYWORD.test(word) || word === 'Object')) return []
  if (code[offset] === '[') return [{ text: '[', offset }]
  if (PARAMETERS.test(code.slice(offset, offset + MAX_WORD_LENGTH))) return []
  return [{ text: code[offset + 1] === ')' ? '()' : '(', offset: isOfVariable ? start : offset }]
}

function isProperty(code: string, offset: number): boolean {
  return code[offset - 1] === '.' && code[offset - 2] !== '.'
}
