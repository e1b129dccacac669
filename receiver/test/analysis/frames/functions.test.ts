import fc from 'fast-check'
import { expect, test } from 'vitest'
import { bodiesAround } from '../../../src/analysis/frames/script/functions.ts'
import { readScript } from '../../../src/analysis/frames/script/script.ts'

test('passing over stretches finds the same functions as reading every character', () => {
  const pieces = fc.constantFrom('function(){', 'a=>', 'a=>{', '}', '(', ')', '[', ']', ',', ';', 'x'.repeat(90))
  const codes = fc.array(pieces, { minLength: 50, maxLength: 400 }).map((parts) => parts.join(''))
  const property = fc.property(codes, (code) => {
    const script = readScript(code)
    const { change, lowest } = script.stretches()
    const unskipped = { ...script, stretches: () => ({ change, lowest: lowest.map(() => -30_000) }) }
    expect(bodiesAround(script, code.length)).toEqual(bodiesAround(unskipped, code.length))
  })
  fc.assert(property, { seed: 1, numRuns: 300 })
})

test('an arrow does not reach past a function that follows another with no separator', () => {
  const code = 'const a=e=>e\nfunction b(){}function c(){return d(e=>e.total)}'
  expect(bodiesAround(readScript(code), code.indexOf('total'))).toEqual([
    { start: code.indexOf('e.total'), isExpression: true },
    { start: code.indexOf('return'), isExpression: false },
  ])
})
