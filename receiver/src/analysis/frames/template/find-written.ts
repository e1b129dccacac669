import { mappingOf, type Bundle } from '../bundle.ts'
import { openerBefore } from '../script/brackets.ts'
import type { Source } from '../source/source.ts'
import type { RenderFunction } from './find-render-function.ts'
import { matchMention } from './match.ts'
import { isSite, type Mention } from './mentions.ts'
import { inSharedWords } from './shared-words.ts'

const REACH = 100

/** A render function, and the template that it was compiled from. */
interface Pair {
  bundle: Bundle
  render: RenderFunction
  compiled: Mention[]
  source: Source
  written: Mention[]
}

/** The offsets in a component that an offset in its render function may come from: one, unless it can't be told. */
export function findWritten(pair: Pair, offset: number): number[] {
  const [compiled, written] = inSharedWords(pair.compiled, pair.written)
  const target = mentionAt(pair.bundle.script.code(), compiled, offset)
  const mayBeRef = pair.render.setup !== undefined && target?.name === 'value' && target.path.length === 0
  const byName = target && !mayBeRef ? matchMention(target, compiled, written) : []
  if (byName.length === 1) return [byName[0]!.offset]

  // A helper, a variable or a name that stands in many places is found by the expression that it belongs to.
  const site = compiled.findLast((one) => isSite(one) && holds(one, offset))
  const [twin, ...others] = site ? matchMention(site, compiled, written) : []
  if (!site || !twin || others.length > 0)
    return (byName[0] ? byName : twin ? [twin, ...others] : []).map((one) => one.offset)
  if (offset < (site.argument ?? Infinity)) return [twin.offset]

  const variable = target && !mayBeRef ? [] : findVariable(pair, offset, site, twin)
  if (variable.length > 0) return variable
  const inside = (outer: Mention, all: Mention[]) => all.filter((one) => !isSite(one) && holds(outer, one.offset))
  const inSite = target ? matchMention(target, inside(site, compiled), inside(twin, written)) : []
  if (inSite.length > 0 || byName.length > 0) return (inSite[0] ? inSite : byName).map((one) => one.offset)
  const text = pair.source.content!.slice(twin.offset, twin.end)
  return [twin.offset + text.search(/\S/), twin.offset + text.trimEnd().length - 1]
}

/** Engines point at a name, at the start of its chain, statement or object entry, or at the bracket or operator after it. */
export function mentionAt(code: string, mentions: Mention[], offset: number): Mention | undefined {
  const startingAt = (at: number) => mentions.find((mention) => mention.offset === at && !isSite(mention))
  // `_f("name")(value)` is the call of a filter.
  const end = code.startsWith(')(', offset - 1) ? openerBefore(code, offset - 1) : offset
  const wordBefore = /[\w$]*$/.exec(code.slice(Math.max(0, end - REACH), end))![0]
  const key = /^[{,][\w$]+:/.exec(code.slice(offset - 1, offset + REACH))?.[0].slice(1) ?? ''
  const lead = /^(?:(?:return|new)\b)?[\s!]*[\w$]*(?:\??\.)?\[?/.exec(
    code.slice(offset + key.length, offset + REACH),
  )![0]
  return (
    startingAt(offset) ??
    (wordBefore ? startingAt(end - wordBefore.length) : undefined) ??
    startingAt(offset + key.length + lead.length)
  )
}

function holds(site: Mention, offset: number): boolean {
  return site.offset <= offset && offset <= site.end!
}

/** Where an expression uses the variable at an offset. What `setup` declares is mapped, which gives its name back. */
function findVariable({ bundle, render, source }: Pair, offset: number, site: Mention, twin: Mention): number[] {
  const code = bundle.script.code()
  const before = /(?:([\w$]+)(?:\.|\))?)?$/.exec(code.slice(Math.max(0, offset - REACH), offset))![1]
  const [, own, argument] = /^([\w$]*)(?:\(([\w$]+)\))?/.exec(code.slice(offset, offset + REACH))!
  const text = source.content!.slice(twin.offset, twin.end)
  const usesIn = (pattern: RegExp) => [...text.matchAll(pattern)].map(({ index }) => twin.offset + index)
  // `argument` covers `unref(variable)`.
  for (const variable of [before ?? own, argument]) {
    const name = variable && render.setup !== undefined && declaredName(bundle, render.setup, render.start, variable)
    const uses = name ? usesIn(wordPattern(name)) : []
    if (!variable || uses.length === 0) continue
    const copies = [...code.slice(site.offset, site.end).matchAll(wordPattern(variable))]
    const rank = Math.max(
      0,
      copies.findLastIndex(
        ({ index }) => site.offset + index <= offset + (variable === argument ? own!.length + 1 : 0),
      ),
    )
    // A minifier turns round the branches of a negative test.
    return copies.length === uses.length && !/![^]*\?/.test(text) ? [uses[rank]!] : uses
  }
  // An imported function is not declared in `setup`, so every plain call in the expression is a candidate.
  return /^[\w$]*\(/.test(code.slice(offset, offset + REACH)) ? usesIn(/(?<![\w$.])[\w$]+\(/g) : []
}

function declaredName(bundle: Bundle, start: number, end: number, variable: string): string | undefined {
  const code = bundle.script.code()
  for (const { index } of code.slice(start, end).matchAll(wordPattern(variable))) {
    const open = openerBefore(code, start + index)
    const isInPattern = code[open] === '{' && /(?:const|let|var|,)\s*$/.test(code.slice(open - 8, open))
    if ((isInPattern ? openerBefore(code, open) : open) !== start - 1) continue
    const mapping = mappingOf(bundle, start + index, start)
    return (
      mapping &&
      /^[\w$]+/.exec(bundle.sources[mapping.source]?.lines().text(mapping.line).slice(mapping.column) ?? '')?.[0]
    )
  }
}

function wordPattern(name: string): RegExp {
  return new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$])`, 'g')
}
