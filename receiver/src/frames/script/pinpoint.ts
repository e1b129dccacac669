import { chainAt } from './chain.ts'

const REACH = 2000

/**
 * Moves an offset in masked code to the property whose read failed, which is where Chromium points. Safari points at
 * the dot before it, and Firefox as far back as the start of the statement.
 */
export function pinpoint(code: string, offset: number, failedRead: string | undefined): number {
  if (failedRead && !`.${chainAt(code, offset).join('.')}`.endsWith(failedRead)) {
    const ahead = code.slice(offset, offset + REACH)
    const start = failedRead.startsWith('.') ? '' : '(?<![\\w$])'
    const read = new RegExp(`${start}${failedRead.replace(/[$.]/g, '\\$&')}(?![\\w$])`).exec(ahead)
    if (read) return offset + read.index + failedRead.indexOf('.') + 1
  }
  return code[offset] === '.' && /[a-z_$]/i.test(code[offset + 1] ?? '') ? offset + 1 : offset
}
