import { repositoryLink, webLink } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { toMarkdown } from '../src/report/markdown.ts'
import { frame, libraryFrame } from './samples.ts'

const PATTERN = 'https://git.example/blob/{release}/{file}#L{line}'

test('only web addresses are links', () => {
  for (const text of [
    'javascript:alert(1)',
    ' javascript:1//https://a',
    'data:text/html,a',
    '//a.example',
    '/cart',
    null,
  ])
    expect(webLink(text)).toBeUndefined()
  expect(webLink('HTTPS://shop.example/cart')).toBe('HTTPS://shop.example/cart')
})

test('a frame links to its file at its release, whatever characters they hold', () => {
  expect(repositoryLink(PATTERN, frame({ file: 'src/[id] #{line}$&.vue' }), 'release/2+1')).toBe(
    'https://git.example/blob/release/2%2B1/src/%5Bid%5D%20%23%7Bline%7D%24%26.vue#L13',
  )
  expect(repositoryLink('https://git.example/{file}', frame(), null)).toBe('https://git.example/src/Cart.vue')
})

test('a frame has no link where it could lead to other code', () => {
  expect([
    repositoryLink(null, frame(), 'r1'),
    repositoryLink(PATTERN, frame(), null),
    repositoryLink(PATTERN, frame(), '../../other'),
    repositoryLink(PATTERN, frame({ file: '../shared/a.ts' }), 'r1'),
    repositoryLink(PATTERN, frame({ unmapped: 'no map' }), 'r1'),
    repositoryLink(PATTERN, libraryFrame(), 'r1'),
  ]).toEqual(Array(6).fill(undefined))
})

function markdownOf(fields) {
  const report = {
    name: 'TypeError',
    message: 'no total',
    time: '2026-03-01T10:00:00Z',
    frames: [frame(), libraryFrame(), libraryFrame()],
    ...{ causes: [], breadcrumbs: [], tags: {}, data: {}, truncated: [] },
    ...fields,
  }
  const splits = { release: [], browser: [{ value: report.browser ?? 'Firefox 140', count: 2 }], os: [], page: [] }
  const issue = { title: report.message, environment: 'production', count: 2, users: 1, splits }
  return toMarkdown(issue, report, 'https://errors.example/#/issues/1')
}

test('Markdown holds the marked source, the causes, the component and the steps', () => {
  const markdown = markdownOf({
    causes: [
      { name: 'SyntaxError', message: 'bad JSON', frames: [frame({ code: null, unmapped: 'no map for a.js' })] },
    ],
    component: { name: 'Cart', ancestors: ['Shop', 'App'], props: { id: 7 } },
    breadcrumbs: [{ type: 'click', time: '2026-03-01T09:59:58Z', message: 'button#pay' }],
    release: '1.4.0',
  })
  for (const part of [
    'At `src/Cart.vue:13` in `checkout`',
    '    12 | function checkout() {\n>   13 |   cart.total.toFixed()',
    '(2 library frames, `@vue/runtime-core`)',
    '## Caused by\n\n```\nSyntaxError: bad JSON',
    'Unmapped: `no map for a.js`',
    '`App > Shop > Cart`',
    '"id": 7',
    '- `−2.0 s click: button#pay`',
    '`Release: 1.4.0`',
    'By browser: `Firefox 140` 2',
  ])
    expect(markdown).toContain(part)
  expect(markdown).not.toContain('## Data')
})

test("a server's runtime is not called a browser", () => {
  expect(markdownOf({ browser: 'Node.js 20' })).toMatch(/By runtime: `Node.js 20`.*`Runtime: Node.js 20`/s)
})

test("an app's text can't end its quotation in Markdown", () => {
  const markdown = markdownOf({ message: 'a\n```\n# b' })
  expect(markdown).toContain('# ```` a ``` # b ````\n')
  expect(markdown).toContain('````\nTypeError: a\n```\n# b\n````')
})
