import { expect, test } from 'vitest'
import { hugeAlert, SAMPLES } from '../../receiver/test/alerts/samples.ts'
import { issueMarkdown, reportedBlock } from '../src/index.ts'

const SPLITS = { release: [{ value: '1.4.0', count: 2 }], browser: [], os: [], page: [] }
const CHANGE = {
  file: 'src/components/Cart.vue',
  name: 'totalOf',
  release: '1.4.0',
  previousRelease: '1.3.0',
  diff: '@@ -24 +24 @@\n-  return sum(lines)\n+  return sum(lines) - coupon.amount\n',
  omittedLines: 0,
  others: [],
}

function partsOf({ issue, report }, details = {}) {
  const whole = { ...issue, splits: SPLITS, change: null, linkedIssues: [], reproduction: { reason: null }, ...details }
  const markdown = issueMarkdown({ issue: whole, report, link: 'https://errors.example/#/issues/42' })
  const [known, rest] = markdown.split('## Reported data')
  return { markdown, known, reported: JSON.parse(rest.split(/```(?:json)?/)[1]) }
}

test('the finding, the source, the change and the other side stand before all that was reported', () => {
  const linkedIssues = [{ side: 'server', issue: { id: 7 } }]
  const { known, reported } = partsOf(
    { ...SAMPLES.returned, report: { ...SAMPLES.returned.report, finding: { text: 'coupon is undefined' } } },
    { change: CHANGE, linkedIssues },
  )
  for (const part of [
    '# Issue 42: `coupon is undefined`',
    'A test fails in the same way: `vue-witness reproduce 42`',
    "The server's side of the failed request: issue 7",
    'Frame 1: `src/components/Cart.vue:24` in `totalOf`',
    '    23 |   const coupon = coupons.get(code.value)\n>   24 |   return sum(lines) - coupon.amount',
    '### Cause 1\n\nFrame 1: `node_modules/@vue/runtime-core',
    'Frame 2: `src/api/pay.ts:12` in `pay`',
    'Since release 1.3.0, totalOf in src/components/Cart.vue has changed.\n\n```diff\n@@ -24 +24 @@\n-  return sum(lines)\n+',
  ])
    expect(known).toContain(part)
  expect(reported).toMatchObject({
    causes: ['AxiosError: Request failed with status code 502'],
    component: 'Cart in CheckoutView in App',
    props: { currency: 'EUR' },
    steps: expect.arrayContaining(['-4.2 s request: GET /api/coupons/SPRING 404']),
    tags: { plan: 'plus' },
    reportsByRelease: '1.4.0 (2)',
  })
})

test('an unmapped frame is reported text', () => {
  const { known, reported } = partsOf(SAMPLES.spike)
  expect(known).not.toContain('index-B7x2kQ')
  expect(reported).toMatchObject({
    unmappedFrames: ['frame 1: https://shop.example/assets/index-B7x2kQ.js:1:1843 in Xe', expect.any(String)],
    whyUnmapped: expect.stringContaining('no map for'),
  })
})

test('an issue with no report left still has its title', () => {
  expect(partsOf({ issue: SAMPLES.new.issue, report: null }).reported.title).toBe(SAMPLES.new.issue.title)
})

test('the largest report is cut to under 8 KB', () => {
  expect(Buffer.byteLength(partsOf(hugeAlert('x'), { change: CHANGE }).markdown)).toBeLessThan(8000)
})

test.each([
  ['No order for ann@mail.example.', 'Ann', 'No order for [masked].'],
  ['/users/Ren%C3%A9e%20Roy and renée-roy', 'Renée Roy', '/users/[masked] and [masked]'],
  ['找不到张伟的订单', '张伟', '找不到[masked]的订单'],
  ['Cannot load logo@2x.png of vue@3.5.1', 'Ann', 'Cannot load logo@2x.png of vue@3.5.1'],
  ['a (b', '(', 'a (b'],
  ['%20'.repeat(33), `${'20 '.repeat(25)}x`, '%20'.repeat(33)],
  ['\u0301'.repeat(99), `${'\u0301 '.repeat(25)}x`, '\u0301'.repeat(99)],
])('in %j, from the user %j, a reader sees %j', (text, name, shown) => {
  expect(reportedBlock({ text }, { characters: 100, entries: 1 }, [name])).toContain(`"text": "${shown}"`)
})
