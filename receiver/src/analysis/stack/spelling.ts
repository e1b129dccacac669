/** Code without what is in its brackets, which each engine spells in its own way. */
export function outlineOf(code: string): string {
  let depth = 0
  const plain = code
    .replace(/(?<!\s)\s+(?=\??\.)/g, '')
    .replaceAll('?.', '.')
    .replace(/\(0 ?, ?([\w$.]+)\)/g, '$1')
  return plain.replace(/[^]/g, (char) => {
    if ('(['.includes(char)) return depth++ === 0 ? char : ''
    if (')]'.includes(char) && depth > 0) return --depth === 0 ? char : ''
    return depth > 0 ? '' : char
  })
}

/** The outline of the chain at the end of an engine's text, without placeholders such as `(intermediate value)`. */
export function chainIn(words: string): string {
  const chain = outlineOf(words)
    .split(/[^\w$.()[\]]/)
    .at(-1)!
  return chain.replace(/^(?:\(\)|\[\])+|^(?:undefined|null)$/, '')
}

/** Whether code could be what an engine has spelled as `chain`. */
export function endsInChain(code: string, chain: string): boolean {
  const own = outlineOf(code)
  const before = own.charAt(own.length - chain.length - 1)
  return own.endsWith(chain) && !(/^[\w$]/.test(chain) && /[\w$.]/.test(before))
}
