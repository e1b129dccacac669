import type { Block, CodeLine, ListedIssue, Tone } from '../message.ts'
import { element, link, table, type Look, type Markup } from './markup.ts'
import { MONO, type Colour } from './styles.ts'

type Items<Type> = (Block & { type: Type; items: unknown })['items']

const GAP = 'margin:10px 0 0'
const CODE = `${MONO};font-size:13px`
/** Fixed, so that a long word wraps instead of widening the mail. */
const LIST = `${GAP};table-layout:fixed;font-size:14px`
const MAX_HANGING_INDENT = 10
const ROW = 'padding:9px 0;border-top:1px solid'
/** The first colour is the sign's text, and the second is the line's background. */
const SIGNS: Record<Items<'diff'>[number]['sign'], { mark: string; colours: Colour[] }> = {
  '+': { mark: '+', colours: ['calm', 'calmFill'] },
  '-': { mark: '−', colours: ['danger', 'dangerFill'] },
  ' ': { mark: '', colours: [] },
  '@': { mark: '⋮', colours: ['muted'] },
}

export function blockHtml(block: Block): Markup {
  switch (block.type) {
    case 'paragraph':
      return element('p', { css: 'margin:6px 0 0;white-space:pre-wrap' }, block.text)
    case 'aside':
      return element('p', { css: `${GAP};font-size:13px`, colours: ['muted'] }, block.text)
    case 'note':
      return element(
        'p',
        { css: `${GAP};padding:10px 12px;border-radius:6px;font-size:14px`, colours: ['warningFill', 'ink'] },
        block.text,
      )
    case 'link':
      return element('p', { css: 'margin:6px 0 0' }, link(block.url, { colours: ['link'] }, block.text))
    case 'code':
      return code(block.caption, block.url, block.items)
    case 'diff':
      return diff(block.items)
    case 'facts':
      return facts(block.items)
    case 'lines':
      return plainLines(block.items)
    case 'frames':
      return element('div', { css: GAP }, block.items.map(frame))
    case 'steps':
      return steps(block.items)
    case 'issues':
      return element('div', { css: GAP }, block.items.map(issue))
  }
}

export function badge(text: string, tone: Tone): Markup {
  const css = 'padding:2px 8px;border-radius:10px;font-size:12px;font-weight:600;white-space:nowrap'
  return element('span', { css, colours: [tone, `${tone}Fill`] }, text)
}

// Lines wrap, since a phone's mail app would shrink the whole mail to fit them.
function code(caption: string | undefined, url: string | undefined, lines: CodeLine[]): Markup {
  const width = String(lines.at(-1)?.number).length * 8 + 18
  const gutter = `width:${width}px;padding:1px 10px 1px 0;text-align:right;white-space:nowrap`
  const rows = lines.map(({ number, text, marked, expression }) => {
    const css = `${wrapping(text)};font-weight:${marked ? 700 : 400}`
    return [
      element(
        'td',
        { css: gutter, colours: marked ? ['danger', 'dangerFill'] : ['muted'] },
        marked && '› ',
        String(number),
      ),
      element('td', { css, colours: marked ? ['dangerFill'] : [] }, expression ? withMark(text, expression) : text),
    ]
  })
  const header: Look = { css: 'padding:7px 10px;border-bottom:1px solid', colours: ['muted', 'rule'] }
  return codeFrame(
    caption ? element('div', header, url ? link(url, { colours: ['link'] }, caption) : caption) : undefined,
    rows,
  )
}

function withMark(text: string, { from, to }: { from: number; to: number }): (Markup | string)[] {
  const css = 'background:none;text-decoration:underline;text-decoration-thickness:2px;text-underline-offset:3px'
  return [text.slice(0, from), element('mark', { css, colours: ['danger'] }, text.slice(from, to)), text.slice(to)]
}

function diff(lines: Items<'diff'>): Markup {
  const rows = lines.map(({ sign, text }) => {
    const { mark, colours } = SIGNS[sign]
    return [
      element('td', { css: 'width:22px;padding:1px 0;text-align:center', colours }, mark),
      element('td', { css: wrapping(text), colours: colours.slice(1) }, text),
    ]
  })
  return codeFrame(undefined, rows)
}

function plainLines(lines: string[]): Markup {
  const css = 'padding:1px 10px'
  const first: Look = { css: `${css};font-weight:700`, colours: ['danger'] }
  return codeFrame(
    undefined,
    lines.map((text, index) => [element('td', index === 0 ? first : { css }, text)]),
  )
}

/** What wraps is indented further than its own line, so that the code keeps its shape. */
function wrapping(text: string): string {
  const hang = Math.min(text.search(/\S|$/), MAX_HANGING_INDENT) + 2
  return `padding:1px 8px 1px ${hang}ch;text-indent:-${hang}ch;white-space:pre-wrap`
}

function codeFrame(header: Markup | undefined, rows: Markup[][]): Markup {
  return element(
    'div',
    { css: `${GAP};border:1px solid;border-radius:6px;${MONO};font-size:12px`, colours: ['inset', 'rule'] },
    header,
    table({ css: `margin:6px 0;table-layout:fixed;${MONO};font-size:12.5px;line-height:1.5`, colours: ['ink'] }, rows),
  )
}

function facts(items: Items<'facts'>): Markup {
  const rows = items.map(({ name, value, code }) => [
    element('td', { css: 'width:88px;padding:3px 10px 3px 0', colours: ['muted'] }, name),
    element('td', { css: code ? `padding:4px 0;${CODE}` : 'padding:3px 0' }, value),
  ])
  return table({ css: LIST, colours: ['ink'] }, rows)
}

function frame({ location, name, code, remark }: Items<'frames'>[number]): Markup {
  return element(
    'div',
    { css: `${ROW};${CODE}`, colours: ['rule'] },
    location,
    name && [element('span', { colours: ['muted'] }, ' in '), element('b', {}, name)],
    [code, remark].map(
      (text) => text && element('div', { css: 'padding:2px 0 0 14px;font-size:12px', colours: ['muted'] }, text),
    ),
  )
}

function steps(items: Items<'steps'>): Markup {
  const hasTimes = items.some(({ when }) => when)
  const rows = items.map(({ when, kind, text, remark, failed }) => [
    element('td', { css: `width:${hasTimes ? 54 : 0}px;padding:4px 0;font-size:12px`, colours: ['muted'] }, when),
    element(
      'td',
      { css: 'width:58px;padding:4px 0;font-size:12px;font-weight:600', colours: [failed ? 'danger' : 'muted'] },
      kind,
    ),
    element(
      'td',
      { css: 'padding:3px 0', colours: failed ? ['danger'] : [] },
      text,
      remark && [' ', element('span', { css: 'display:inline-block;font-size:12px', colours: ['muted'] }, remark)],
    ),
  ])
  return table({ css: LIST, colours: ['ink'] }, rows)
}

function issue({ title, rest, url, location, figures, tag }: ListedIssue): Markup {
  return element(
    'div',
    { css: ROW, colours: ['rule'] },
    tag && [badge(tag.text, tag.tone), ' '],
    link(
      url,
      { css: 'font-weight:600;text-decoration:underline #9ba5b4 1px;text-underline-offset:3px', colours: ['ink'] },
      title,
    ),
    rest && element('div', { css: 'padding:2px 0 0;font-size:13px', colours: ['muted'] }, rest),
    location && element('div', { css: `padding:3px 0 1px;${MONO};font-size:12.5px` }, location),
    element('div', { css: 'font-size:13px', colours: ['muted'] }, figures),
  )
}
