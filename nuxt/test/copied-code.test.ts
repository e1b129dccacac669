import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { expect, test } from 'vitest'
import { mapCopiedCode } from '../src/copied-code.ts'

const originOf = (original: string, copy: string, line: number) =>
  originalPositionFor(new TraceMap(mapCopiedCode(original, copy)), { line, column: 0 }).line

test('a line that stands twice is told by what is around it', () => {
  const original = 'function a() {\nfail()\n}\nfunction b() {\nfail()\n}'
  expect(originOf(original, 'function b() {\nfail()\n}', 2)).toBe(5)
})

test('a line that nothing tells from its twin has no origin', () => {
  expect(originOf('fail()\nother\nfail()', 'fail()', 1)).toBeNull()
})
