import type { Lines } from '../lines.ts'

const MAX_ANCHOR_LENGTH = 300
const MAX_LINES_COMPARED = 2000

/** A line's code, and how many lines since `firstLine` are just like it. */
export function lineAnchor(lines: Lines, line: number, firstLine: number): string {
  const earlier: string[] = []
  for (let index = Math.max(firstLine, line - MAX_LINES_COMPARED); index < line; index++)
    earlier.push(lines.text(index))
  return anchorAmong(lines.text(line), earlier)
}

export function anchorAmong(code: string, earlier: string[]): string {
  const own = normaliseCode(code)
  return `${own}#${earlier.filter((other) => normaliseCode(other) === own).length}`
}

/** Without comments, and without what a formatter may change. */
function normaliseCode(code: string): string {
  return code
    .trim()
    .slice(0, MAX_ANCHOR_LENGTH)
    .replace(/\/\*.*?\*\/|<!--.*?-->|(?<![:\\'"`])\/\/.*/g, '')
    .replace(/[\s'"`;,()]/g, '')
}
