import { parse } from '@babel/parser'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { recordingSchema } from '../../../src/issues/reproduction/schemas.ts'
import { errorPattern } from '../../../src/issues/reproduction/test-file/error-pattern.ts'
import { writeTest } from '../../../src/issues/reproduction/test-file/index.ts'
import { literal } from '../../../src/issues/reproduction/test-file/literal.ts'
import { answer, recordingOf } from './support.ts'

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 33), numRuns: Number(process.env.FUZZ_RUNS ?? 150) }
const PIECES = `' " \` \\ \${ } ) ; / /* */ // * ( [ + ? \\u{ </script> __proto__ process.exit() import('fs') a`.split(
  ' ',
)
const UNSEEN = ['\n', '\r', '\u2028', '\u202e', '\0', '\ud83d', '😀', ' ']
const hostile = fc
  .array(fc.constantFrom(...PIECES, ...UNSEEN), { minLength: 1, maxLength: 8 })
  .map((pieces) => pieces.join(''))

/** A test in which this text stands wherever a sender can put one. */
function testWith(text) {
  const path = `/${text.replace(/[^!-~]/g, '')}`
  const recording = recordingOf({
    url: path,
    message: text,
    cookies: [text],
    localStorage: [[text, text]],
    events: [
      { action: 'click', locator: { testId: text } },
      { action: 'fill', locator: { role: text, name: text }, value: text },
      { action: 'hover', locator: { css: 'a', name: text } },
      { action: 'navigate', value: path },
      answer(path, { [`-${text}`]: [text] }, { operation: text }),
      answer(path, null, { body: `<${text}` }),
    ],
  })
  const frames = [{ inApp: true, unmapped: null, file: text, line: 1 }]
  const report = { issueId: 1, name: text, message: text, browser: text, finding: { text, expression: text }, frames }
  return writeTest({ report, recording: recordingSchema.parse(recording) }, null)
}

/** The program, less what its strings hold. */
const outlineOf = (code) =>
  JSON.stringify(parse(code, { sourceType: 'module' }).program, (key, value) => {
    if (value?.type === 'StringLiteral') return 'a string'
    return ['start', 'end', 'loc', 'extra'].includes(key) ? undefined : value
  })

test('no recorded text is more than a string in the test, or hides from its reader', () => {
  const harmless = outlineOf(testWith('plain'))
  const check = (text) => {
    const code = testWith(text)
    expect(outlineOf(code) === harmless, code).toBe(true)
    expect(code).not.toMatch(/(?!\n)[\p{C}\u2028]/u)
    expect(new Function(`return ${/^const ERROR = (.*)/m.exec(code)[1]}`)()).toBeInstanceOf(RegExp)
  }
  fc.assert(fc.property(hostile, check), RUNS)
})

test('an answer is served as it was recorded', () => {
  const json = fc.oneof(fc.jsonValue(), fc.dictionary(hostile, hostile)).map((value) => JSON.stringify(value))
  const check = (text) => void expect(JSON.stringify(new Function(`return ${literal(JSON.parse(text))}`)())).toBe(text)
  fc.assert(fc.property(json, check), { ...RUNS, examples: [['{"__proto__":{"a":1}}']] })
})

test('an answer that is nested very deeply stays text', () => {
  const recording = recordingOf({ events: [answer('/deep', null, { body: '['.repeat(20_000) + ']'.repeat(20_000) })] })
  expect(writeTest({ report: { issueId: 1, message: '', frames: [] }, recording }, null)).toContain("text: '[[[")
})

const NULL_CITY = "TypeError: Cannot read properties of null (reading 'city')"
test.for([
  ['Firefox', 'TypeError', 'can\'t access property "city", e.delivery is null', undefined, NULL_CITY],
  ['Safari', 'TypeError', "null is not an object (evaluating 'e.delivery.city')", undefined, NULL_CITY],
  ['Chrome', 'TypeError', 'e.rows.map is not a function', undefined, 'TypeError: $setup.rows.map is not a function'],
  ['Safari', 'RangeError', 'Invalid Date', undefined, 'RangeError: Invalid time value'],
  ['Chrome', 'Error', 'Order 1043 of Ada is gone', 'Order 2001 of * is gone', 'Error: Order 2001 of xxb is gone'],
  ['Chrome', 'Error', 'No coupon called [masked]', 'No coupon called [*]', 'Error: No coupon called xxxb'],
])(
  'an error from %s is known as Chromium words it in a replay: %s %s',
  ([browser, name, message, masked, replayed]) => {
    const report = { browser, name, message, finding: { expression: 'rows.map' } }
    const pattern = new RegExp(errorPattern(report, masked ?? message))
    expect(replayed).toMatch(pattern)
    for (const other of [
      NULL_CITY.replace('city', 'town'),
      'TypeError: rows.find is not a function',
      'Error: Order is late',
    ])
      expect(other).not.toMatch(pattern)
    expect(pattern.source).not.toMatch(/Ada|1043/)
  },
)
