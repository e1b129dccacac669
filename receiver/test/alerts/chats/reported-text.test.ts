import fc from 'fast-check'
import MarkdownIt from 'markdown-it'
import { expect, test } from 'vitest'
import { briefFor } from '../../../src/alerts/chats/service.ts'
import { serviceOf } from '../../../src/alerts/chats/index.ts'
import { frame, issueAlert, SAMPLES, write } from '../samples.ts'
import { TYPES } from './stand-ins.ts'

const OURS = 'https://errors.shop.example/'
/** In every reported text, so that it can be found wherever it has gone. */
const MARK = 'ZQZ'
// prettier-ignore
const PIECES = [
  '@channel', '@everyone', '@all', '@', '<@U1>', '<!here>', '<at user_id="all">', '</at>', '<a href="x">', '</code>', '</pre>',
  '<https://evil.example|click>', '[click](https://evil.example)', 'https://evil.example/x', 'www.evil.example', 'evil.com',
  'evil.example/x', '{{DATE(2026-01-01T00:00:00Z)}}', '`', '```', '~~~', '**', '_', '# ', '> ', '<', '>', '|', '&', '&lt;', '\\',
  '"', ')', '\n', '\n\n', '\r', '\u2028', '\u202E', '\u200B', '\0', ' ', '漢', '😀', '\uD83D', MARK,
]
const reported = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 30, size: 'max' })
  .map((pieces) => pieces.join('') + MARK)

function alertsWith([title, name, place, other]) {
  const shared = { environment: name, finding: other }
  const one = issueAlert(
    {
      name,
      message: `${title}\n${other}`,
      finding: { text: other, expression: other },
      explanation: other,
      release: name,
      location: place,
      browser: name,
      frames: [frame(place, 3, name, [title, other, place]), frame(place, 1, name, [], { unmapped: other })],
      component: { name, ancestors: [other], hook: other, props: { [name]: other } },
      route: { name, fullPath: place },
      request: { method: name, url: place },
      tags: { [name]: other },
    },
    { ...shared, title, file: place, function: name },
  )
  const { issue, report } = one
  const list = { issueCount: 1, issues: [{ issue, count: 1, previousCount: 0, users: 1 }] }
  const section = { ...SAMPLES.digest.sections[0], environment: name, new: list, performance: [place] }
  const notice = { kind: 'quota', project: 'shop', environment: name, title: 'Quota', text: other, since: report.time }
  return [
    one,
    { ...one, type: 'returned', relatedIssue: issue, report: { ...report, frames: report.frames.slice(1) } },
    { ...SAMPLES.summary, environment: name, issues: [{ reason: 'new', issue }] },
    { ...SAMPLES.digest, sections: [section] },
    { ...SAMPLES['channel-down'], error: other },
    { type: 'notice', notice },
  ]
}

const markdown = new MarkdownIt({ html: true, linkify: true })
markdown.linkify.set({ fuzzyLink: true })
const withoutOurLinks = (text) => text.replace(/https:\/\/errors\.shop\.example\/\S*/g, '')

/** For a chat that looks through plain text for links and mentions. */
function expectInert(whole) {
  const text = withoutOurLinks(whole)
  expect(text).not.toMatch(/@\w|<[@!/\w]|\]\(|\{\{DATE|:\/\/|www\.\w|evil\.\w+\/|evil\.com\b|[\0\r\u2028\u202E]/)
  expect((markdown.linkify.match(text) ?? []).filter(({ schema }) => schema)).toEqual([])
}

function expectOnlyInCode(source) {
  const tokens = markdown.parse(source, {}).flatMap((token) => token.children ?? token)
  const outside = tokens.filter(({ type }) => type !== 'code_inline' && type !== 'fence')
  expect(outside.filter(({ content }) => /[`<@]|ZQZ/.test(content))).toEqual([])
  for (const link of outside.filter(({ type }) => type === 'link_open')) expect(link.attrGet('href')).toMatch(OURS)
  expectInert(source.replace(/\[Open[a-z ]*\]\(/g, ' '))
}

const CHECKS = {
  dingtalk: ({ text }) => expectInert(text.content),
  wecom: ({ text }) => expectInert(text.content),
  feishu({ content }) {
    for (const { tag, text, href } of content.post.zh_cn.content.flat())
      if (tag === 'text') expectInert(text)
      else expect([href.startsWith(OURS), text.includes(MARK)]).toEqual([true, false])
  },
  teams({ attachments: [{ content }] }) {
    expect(content.body.filter(({ type }) => type !== 'RichTextBlock')).toEqual([])
    for (const { text } of content.body.flatMap(({ inlines }) => inlines)) expectInert(text)
  },
  discord({ embeds, allowed_mentions }) {
    expect(allowed_mentions).toEqual({ parse: [] })
    expectOnlyInCode(embeds[0].description)
  },
  mattermost({ text }) {
    expect(text).not.toMatch(/<[^<|]+\|[^>]+>/)
    expectOnlyInCode(text)
  },
  telegram({ text }) {
    const outside = withoutOurLinks(
      text.replace(/<(code|pre)>[^<>]+<\/\1>|<a href="https:\/\/errors[^"]+">Open<\/a>/g, ''),
    )
    expect(outside.replace(/<b>[\w .]+<\/b>/g, '')).toMatch(/^\s*Open the [a-z]+: $/)
    expect(outside).not.toContain(MARK)
  },
  slack({ text, blocks: [{ elements }] }) {
    expect(text).not.toMatch(/[<>]/)
    for (const piece of elements.flatMap((line) => line.elements))
      expect(piece.type === 'text' || piece.url.startsWith(OURS)).toBe(true)
  },
}

test('whatever a report says, no chat finds a mention, a link or markup in it, or gets too many bytes', () => {
  const property = fc.property(fc.tuple(reported, reported, reported, reported), (texts) => {
    for (const composed of alertsWith(texts).map((content) => write(content))) {
      for (const type of TYPES) {
        const { payload, maxBytes } = serviceOf({ type })
        const json = JSON.stringify(payload(briefFor(serviceOf({ type }), { chatId: 1 }, composed), { chatId: 1 }))
        expect(Buffer.byteLength(json)).toBeLessThanOrEqual(maxBytes)
        expect(json).not.toMatch(/(?<!\\)\\ud[89a-f]/)
        CHECKS[type](JSON.parse(json))
      }
    }
  })
  fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 25) })
})
