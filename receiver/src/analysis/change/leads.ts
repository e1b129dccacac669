import { distance } from 'fastest-levenshtein'
import type { App } from './code/app.ts'
import type { Code } from './code/code.ts'
import { normalisePath, type Path } from './code/piece.ts'
import type { Failure, Site } from './failure.ts'
import { failingValues, trace, writesOf, type Value } from './trace.ts'

const MAX_LEADS = 100
const MAX_TYPOS = 2
/** What these give is the app's own state, and no answer. */
const OF_VUE = /^(?:ref|shallowRef|reactive|computed|toRefs?|storeToRefs|defineProps)$/
/** Ends where the callback of a list's method begins, which makes an item or a test, and not the list. */
const BEFORE_CALLBACK = /\.(?!then)\w+\([\w(), {}]*=>\s*$/
const CALLBACK_HEAD_LENGTH = 60
/** A text in quotes that could be a URL's path. */
const QUOTED_PATH = /['"`]((?:\$\{[^}]*\})?[\w./:-]*\/[^'"`\s]*)['"`]/g

/** What the source tells of where a bad value may have come from. */
export interface Leads {
  /** The value that they are for. */
  expression: string
  /** The names that it has had on its way: `['row', 'owner']` and `['response', 'rows', 'owner']`. */
  paths: Path[]
  /** The URLs in the code that it passed through, as they are written. */
  urls: string[]
  /** The other fields that the failing file reads of the object that holds it. */
  neighbours: string[]
  /** It was taken from the head of a list. */
  isFirstItem: boolean
  /** The app's own code sets it to null somewhere. */
  isOwnNull: boolean
  /** It passed through code that waits for something. */
  isAwaited: boolean
  /** It is read straight off something awaited, and not off an item of it, as in `answer.rows`. */
  isReadOffAwaited: boolean
  /** Other names in that code that differ from its own by a typo. */
  lookalikes: string[]
}

export function leadsOf(app: App, sites: Site[], { culprit, frames }: Failure): Leads | undefined {
  if (!culprit) return undefined
  const own = pathIn(culprit)
  const name = own.at(-1) ?? ''
  const { code } = sites[0]!
  const read = failingValues({ frames, expression: culprit }, sites[0]!).filter(({ path }) => lastOf(path) === name)
  // What a statement assigns to is not among its reads.
  const values = trace(app, sites, read.length > 0 ? read : [{ code, path: own, hops: 0 }])
  const fields = fieldsOf(name, values)

  const written = values.flatMap(textsThatSet)
  const words = new Set(
    [...new Set(values.map((value) => value.code))].flatMap(({ content }) => content.match(/\w+/g) ?? []),
  )
  const afterName = written.flatMap((text) => text.split(name).slice(1))
  return {
    expression: culprit,
    paths: distinct([
      own,
      ...values.map(({ path }) => plain(path)).filter((path) => fields.has(path.at(-1)!) && !OF_VUE.test(path[0]!)),
    ]),
    urls: distinct(written.flatMap((text) => Array.from(text.matchAll(QUOTED_PATH), ([, url]) => url!))),
    neighbours: distinct(keysReadOf(own.slice(0, -1), code).filter((key) => key !== name)),
    isFirstItem: [...fields].some((field) =>
      written.some((text) => text.replace('.value', '').includes(`${field}[0]`)),
    ),
    isOwnNull: afterName.some((text) => /^(?:\.value)? ?[:=] ?(?:\w+(?:<.*>)?\()?null\b/.test(text)),
    isAwaited: written.some((text) => /\bawait |\.then\(/.test(text)),
    isReadOffAwaited: own.length > 1 && read.flatMap(textsThatSet).some((text) => setsToAwaited(text, own.at(-2)!)),
    lookalikes: distinct(
      [...words].filter((word) => word !== name && word.length > 2 * MAX_TYPOS && distance(word, name) <= MAX_TYPOS),
    ),
  }
}

/** What an expression tells by itself. */
export function leadsIn(expression: string): Leads {
  const unknown = { urls: [], neighbours: [], lookalikes: [], isFirstItem: false, isOwnNull: false, isAwaited: false }
  return { expression, paths: [pathIn(expression)], isReadOffAwaited: false, ...unknown }
}

function textsThatSet(value: Value): string[] {
  return writesOf(value, value.code).flatMap(({ piece }) => {
    const { start, end } = piece.source ?? piece
    return piece.module ? [] : value.code.content.slice(start, end)
  })
}

/** Whether code is `name = await …` or `.then((name) => …)`. A destructured variable's text begins at the `=`. */
function setsToAwaited(text: string, name: string): boolean {
  const assigned = /^([\w$]*)[^=]*= await /.exec(text)?.[1]
  return assigned === name || assigned === '' || /\.then\(\(?([\w$]+)/.exec(text)?.[1] === name
}

function keysReadOf(holder: Path, { pieces }: Code): string[] {
  const reads = holder.length > 0 ? pieces.flatMap(({ reads }) => reads.map(plain)) : []
  return reads.flatMap((path) => (holder.every((key, index) => key === path[index]) ? (path[holder.length] ?? []) : []))
}

/** The names in an expression, without its indexes. */
function pathIn(expression: string): Path {
  return normalisePath(expression.replace(/\[.*?\]/g, '').split('.'))
}

/**
 * The last names under which the value itself was passed on, as `rows` is in `users = response.rows`. The trace also has
 * what went into making it, such as a call's arguments, and those are other values.
 */
function fieldsOf(name: string, values: Value[]): Set<string> {
  const names = new Set([name])
  const called = new Set<string>()
  for (const value of values) {
    if (!names.has(lastOf(value.path))) continue
    for (const { piece, flow, rest } of writesOf(value, value.code)) {
      const source = rest.length === 0 && flow.from[0] && lastOf(flow.from[0])
      const before = value.code.content.slice(Math.max(piece.start - CALLBACK_HEAD_LENGTH, 0), piece.start)
      if (!source || BEFORE_CALLBACK.test(before)) continue
      names.add(source)
      if (value.code.content.slice(piece.start, piece.end).includes(`${source}(`)) called.add(source)
    }
  }
  return new Set([...names].filter((each) => each === name || !called.has(each)))
}

/** Without the marks of a local variable or a prop. */
function plain(path: Path): Path {
  return normalisePath(path).map((key) => key.replace(/^[^]*#|[<>]/g, ''))
}

function lastOf(path: Path): string {
  return plain(path).at(-1) ?? ''
}

function distinct<Item>(items: Item[]): Item[] {
  return [...new Map(items.map((item) => [`${item}`, item])).values()].slice(0, MAX_LEADS)
}
