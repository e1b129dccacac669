import { applyPatch } from 'diff'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compare } from '../../../src/analysis/change/compare.ts'
import { filesOf } from './support.ts'

/** Compares two texts of a file, with a frame at each of the words, the failing one first. */
function changeOf(before: string | null, after: string, words = ['boom'], file = 'src/cart.ts') {
  const lines = after.split('\n')
  const frames = words.map((word) => {
    const index = lines.findIndex((line) => line.includes(word))
    const code = { firstLine: 1, lines: lines.map((line) => line.trimEnd()) }
    return { file, line: index + 1, column: lines[index].indexOf(word) + 1, code }
  })
  return compare({ frames, before: filesOf({ [file]: before }), after: filesOf({ [file]: after }) }).difference
}

const TOTAL = 'function total(rows) {\n  const sum = 0\n  return rows.boom\n}\n'
const PAY = 'function pay(cart) {\n  return total(cart.rows)\n}\n'

test("the diff is of the failing function alone, with the file's line numbers", () => {
  const before = `${PAY}\n${TOTAL.replace('rows.boom', 'rows?.boom')}`
  expect(changeOf(before, `// New.\n${PAY.replace('{', '{ track()')}\n${TOTAL}`)).toEqual({
    file: 'src/cart.ts',
    name: 'total',
    reason: 'failing',
    diff: [
      '--- a/src/cart.ts',
      '+++ b/src/cart.ts',
      '@@ -5,4 +6,4 @@',
      ' function total(rows) {',
      '   const sum = 0',
      '-  return rows?.boom',
      '+  return rows.boom',
      ' }',
      '',
    ].join('\n'),
    omittedLines: 0,
    others: [],
  })
})

test.each([
  ['moved', TOTAL + PAY],
  ['indented anew', PAY + TOTAL.replaceAll('  ', '\t')],
  ['given blank lines', PAY + TOTAL.replace('0\n', '0\n\n')],
  ['saved on Windows', (PAY + TOTAL).replaceAll('\n', '\r\n')],
])('code that was only %s is the same', (_name, after) => {
  expect(changeOf(PAY + TOTAL, after)).toMatchObject({ name: 'total', diff: null })
})

test('a caller that changed is shown once, and one that did not is not', () => {
  const click = 'function click() {\n  pay(store)\n}\n'
  const after = click + PAY.replace('cart.rows', 'cart.items') + TOTAL
  expect(changeOf(click + PAY + TOTAL, after, ['boom', 'cart.items', 'cart.items', 'pay(store'])).toMatchObject({
    name: 'pay',
    reason: 'caller',
    diff: expect.stringContaining('+  return total(cart.items)'),
    others: [],
  })
})

test('a callback is compared with the function that holds it', () => {
  const code = (rows: string) => `function total() {\n  const rows = ${rows}\n  rows.map((row) => row.boom)\n}`
  expect(changeOf(code('[]'), code('[null]'))).toMatchObject({
    name: 'total',
    diff: expect.stringContaining('+  const rows = [null]'),
  })
})

test('of two functions with one name, the likelier is taken', () => {
  const code = (...bodies: string[]) => bodies.map((body) => `onMounted(() => {\n  ${body}\n})\n`).join('')
  expect(changeOf(code('load()', 'cart.boom'), code('cart.boom', 'load()', 'track()'))).toMatchObject({ diff: null })
})

test('a function that is new is all added lines', () => {
  expect(changeOf(PAY, PAY + TOTAL).diff).toContain('@@ -0,0 +4,4 @@\n+function total(rows) {')
})

test('a template is compared apart from its script', () => {
  const component = (text: string, script: string) =>
    `<script setup>\n${script}\n</script>\n\n<template>\n  <p>{{ ${text} }}</p>\n</template>\n`
  const changeTo = (after: string) => changeOf(component('order?.boom', 'let a'), after, ['boom'], 'src/Order.vue')
  expect(changeTo(component('order?.boom', 'let b'))).toMatchObject({ name: 'template', diff: null })
  expect(changeTo(component('order.boom', 'let a')).diff).toContain('-  <p>{{ order?.boom }}</p>\n+  <p>{{ order.boom')
})

test('of many changes, those nearest to the failing line are shown, and the rest are counted', () => {
  const code = (name: string) =>
    `function long() {\n${Array.from({ length: 3000 }, (_, index) => (index === 1500 ? `  ${name}.boom` : `  ${name}(${index})`)).join('\n')}\n}`
  const { diff, omittedLines } = changeOf(code('before'), code('after'))
  expect(diff).toContain('+  after.boom')
  expect([diff.match(/^[+-] /gm).length, omittedLines]).toEqual([20, 5984])
})

test('there is no answer where a map lacks the text, or has other code at the frame', () => {
  expect(changeOf(null, TOTAL)).toBeNull()
  const frame = { file: 'a.js', line: 3, column: 3, code: { firstLine: 3, lines: ['  somethingElse()'] } }
  expect(
    compare({ frames: [frame], before: filesOf({ 'a.js': TOTAL }), after: filesOf({ 'a.js': TOTAL }) }).difference,
  ).toBeNull()
})

test('a diff that omits nothing turns the old file into the new one', () => {
  const statements = fc.array(fc.constantFrom('a()', 'b()', 'c()', 'd()', '--e', '++f'), { maxLength: 7 })
  const code = (head: string[], tail: string[]) =>
    ['x()', 'function f() {', ...head, 'boom()', ...tail, '}', ''].join(';\n')
  const property = fc.property(statements, statements, statements, statements, (one, two, three, four) => {
    const [before, after] = [code(one, two), code(three, four)]
    const { diff, omittedLines } = changeOf(before, after)
    if (diff && omittedLines === 0) expect(applyPatch(before, diff)).toBe(after)
  })
  fc.assert(property, { seed: 16, numRuns: 200 })
})
