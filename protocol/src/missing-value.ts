import { entriesOf, isCutShort, isFields, isKeyedByData, shapeOf, type Fields } from './shapes.ts'
import type { StoredReport } from './stored-report.ts'

/** The keys of a report's `data` that hold a store's state. Sentry's SDKs call it `state`. */
export const STATE_KEYS = ['pinia', 'vuex', 'state']

/** Where a report's props or state lack the value that its finding misses. It holds names, and no values. */
export interface MissingValue {
  /** The prop that it lies in, or `null` in a store's state. */
  prop: string | null
  /** `rows[3].visits` */
  path: string
  is: 'missing' | 'null'
  /** The object or list that lacks it, unless that is the props themselves: `rows[3]` and `{ id, email }`. */
  holder: { path: string; shape: string } | null
}

/** A value within the props or the state. */
interface Place {
  key: string
  value: unknown
  parent?: Place
  /** In a report that was stored before cuts were marked, it may have lost some of its keys. */
  mayBeCut: boolean
}

interface Found {
  /** From a prop, or a key of the data, down to the missing value. */
  chain: Place[]
  isProp: boolean
  /** The keys that the finding itself spells out. */
  spelt: string[]
}

const FINDING = /^([\w$]+(?:\.[\w$]+|\[[^[\]]+\])*) is (null|undefined|not iterable)$/
/** What stands before the name of a prop, a store or a store's field. */
const PREFIX = /^(?:this\.)?(?:\$?props\.|(?:\$?store\.)?state\.)?/
/** Stands for a key that the code works out, as in `rows[index]`. */
const ANY_KEY = '*'

export function missingValue(report: StoredReport): MissingValue | undefined {
  const found = search(report)
  return found && describe(found)
}

/** The keys that lead to the missing value from a report's props or data. Unlike its `path`, they can be users' data. */
export function keysToMissing(report: StoredReport): { props?: string[]; data?: string[] } {
  const found = search(report)
  return found ? { [found.isProp ? 'props' : 'data']: found.chain.map(({ key }) => key) } : {}
}

/** Follows a finding's expression into the props and the state. They must agree with it at each step. */
function search(report: StoredReport): Found | undefined {
  const [, expression, wanted] =
    FINDING.exec(report.finding?.text.replace(/[?!]\.(\[)?/g, (_all, open) => open ?? '.') ?? '') ?? []
  if (!expression) return undefined
  const [name = '', ...keys] = keysIn(expression.replace(PREFIX, ''))
  // A snapshot holds a ref's value in the place of the ref.
  const paths = keys[0] === 'value' ? [keys, keys.slice(1)] : [keys]

  const wasCut = (field: string): boolean => report.truncated.some((cut) => cut.startsWith(field))
  const props: Place = { key: '', value: report.component?.props, mayBeCut: wasCut('component') }
  const data: Place = { key: '', value: report.data, mayBeCut: wasCut('data') }
  const roots = [props, ...childrenOf(data).filter(({ key }) => STATE_KEYS.includes(key))]
  for (const start of startsFor(name, keys, roots, report)) {
    const ends = paths.flatMap((path) => follow(start, path))
    const found = ends.find((end) => agrees(end, wanted!))
    if (!found) continue
    const chain = [found]
    while (chain[0]!.parent!.parent) chain.unshift(chain[0]!.parent!)
    return { chain, isProp: chain[0]!.parent === props, spelt: [name, ...keys] }
  }
  return undefined
}

/** `rows[3].visits: missing`, and then `rows[3]: { id, email }`. */
export function missingLines({ path, is, holder }: MissingValue): string[] {
  return [`${path}: ${is}`, ...(holder ? [`${holder.path}: ${holder.shape}`] : [])]
}

function keysIn(expression: string): string[] {
  return Array.from(
    expression.matchAll(/\[(?:(\d+)|['"](.*?)['"]|.*?)\]|([\w$]+)/g),
    ([, index, quoted, name]) => index ?? quoted ?? name ?? ANY_KEY,
  )
}

/** The values that an expression's first name may stand for, likeliest first. */
function startsFor(name: string, keys: string[], roots: Place[], { frames }: StoredReport): Place[] {
  const prop = childrenOf(roots[0]!).find(({ key }) => key === name)
  if (prop) return [prop]

  const places = roots.flatMap(descendantsOf)
  const lists = places.filter(({ value }) => Array.isArray(value) || (isFields(value) && isKeyedByData(value)))
  const source = frames.find(({ code }) => code?.marks)?.code?.lines.join('\n') ?? ''
  const looped = listNamesIn(source, name)
  return [
    ...lists.filter(({ key }) => looped.includes(key)).flatMap(childrenOf),
    // A name alone is usually a variable, which merely shares its name with some field.
    ...places.filter(({ key }) => keys.length > 0 && (key === name || `${key}Store` === name)),
    // In a list of any other name, an item can be meant if others have what it lacks.
    ...lists
      .map(childrenOf)
      .flatMap((items) => (items.some(({ value }) => isFields(value) && value[keys[0] ?? ''] != null) ? items : [])),
  ]
}

/** The names of the lists that a loop's variable may run over: its plurals, and what the source around it says. */
function listNamesIn(source: string, variable: string): string[] {
  const loops = source.matchAll(/([\w$]+)(?:, ?\w+\)|\))? (?:in|of) ([\w$.]+)|([\w$.]+)\.\w+\(\(?([\w$]+)[\w, )]* =>/g)
  const written = Array.from(loops).flatMap(([, item, list, subject, parameter]) =>
    (item ?? parameter) === variable
      ? (list ?? subject!)
          .replace(/\.value$/, '')
          .split('.')
          .slice(-1)
      : [],
  )
  return [...written, `${variable}s`, `${variable}es`, `${variable}List`, variable.replace(/y$/, 'ies')]
}

function childrenOf(parent: Place): Place[] {
  const { value } = parent
  if (!isFields(value)) return []
  // The receiver keeps values in order until it has no more room, so only the last can have lost keys.
  const last = Object.values(value).at(-1)
  return entriesOf(value).map(([key, item]) => ({
    key,
    value: item,
    parent,
    mayBeCut: parent.mayBeCut && item === last,
  }))
}

function descendantsOf(place: Place): Place[] {
  return childrenOf(place).flatMap((child) => [child, ...descendantsOf(child)])
}

/** The places at the end of a path. A last key that is absent gives a place with no value. */
function follow(place: Place, [key, ...rest]: string[]): Place[] {
  if (key === undefined) return [place]
  if (!isFields(place.value)) return []
  const children = childrenOf(place).filter((child) => key === ANY_KEY || child.key === key)
  if (children.length > 0 || rest.length > 0 || key === ANY_KEY) return children.flatMap((child) => follow(child, rest))
  const isCut = place.mayBeCut || isCutShort(place.value)
  return isCut ? [] : [{ key, value: undefined, parent: place, mayBeCut: false }]
}

function agrees({ value, parent }: Place, wanted: string): boolean {
  // JSON writes a list's undefined item as null.
  if (value === null) return wanted !== 'undefined' || Array.isArray(parent?.value)
  return value === undefined && wanted !== 'null'
}

function describe({ chain, isProp, spelt }: Found): MissingValue {
  const place = chain.at(-1)!
  const steps = chain.map(({ key, parent }, index) => {
    if (index === 0) return key
    if (Array.isArray(parent!.value) && /^\d+$/.test(key)) return `[${key}]`
    return spelt.includes(key) || !isKeyedByData(parent!.value as Fields) ? `.${key}` : '[…]'
  })
  return {
    prop: isProp ? chain[0]!.key : null,
    path: steps.join(''),
    is: place.value === null ? 'null' : 'missing',
    holder: chain.length > 1 ? { path: steps.slice(0, -1).join(''), shape: shapeOf(place.parent!.value) } : null,
  }
}
