/** The searches in this file take masked code, and give up after this many characters. */
const MAX_DISTANCE = 600_000

/** By character code: how it changes the depth of brackets. */
const DEPTHS = Int8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code)
  return Number('([{'.includes(char)) - Number(')]}'.includes(char))
})

/** The bracket that closes the group in which `offset` lies; -1 if there is none. */
export function closerAfter(code: string, offset: number): number {
  return findUnpaired(code, offset, 1)
}

/** The bracket that opens the group in which `offset` lies; -1 if there is none. */
export function openerBefore(code: string, offset: number): number {
  return findUnpaired(code, offset - 1, -1)
}

/** Whether a brace opens statements, and not an object. */
export function isBlock(code: string, brace: number): boolean {
  return /(?:\)|=>|\b(?:try|else|catch|finally))\s*$/.test(code.slice(Math.max(0, brace - 10), Math.max(0, brace)))
}

function findUnpaired(code: string, from: number, step: 1 | -1): number {
  if (from < 0 || from >= code.length) return -1
  const end = Math.max(-1, Math.min(code.length, from + step * MAX_DISTANCE))
  for (let index = from, depth = 0; index !== end; index += step) {
    const char = code.charCodeAt(index)
    if (char < DEPTHS.length && (depth += step * DEPTHS[char]!) < 0) return index
  }
  return -1
}

export const STRETCH_LENGTH = 256

/** For each `STRETCH_LENGTH` characters, read backwards: the net change in bracket depth, and the lowest depth. */
export interface Stretches {
  change: Int16Array
  lowest: Int16Array
}

export function measureStretches(code: string): Stretches {
  const count = Math.floor(code.length / STRETCH_LENGTH)
  const stretches = { change: new Int16Array(count), lowest: new Int16Array(count) }
  for (let stretch = 0; stretch < count; stretch++) {
    let depth = 0
    for (let index = (stretch + 1) * STRETCH_LENGTH - 1; index >= stretch * STRETCH_LENGTH; index--) {
      const char = code[index]
      if (char === ')' || char === ']' || char === '}') depth++
      else if (char === '(' || char === '[' || char === '{')
        stretches.lowest[stretch] = Math.min(stretches.lowest[stretch]!, --depth)
    }
    stretches.change[stretch] = depth
  }
  return stretches
}
