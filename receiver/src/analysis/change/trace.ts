import { isStore, stemOf, type App } from './code/app.ts'
import type { Code, Write } from './code/code.ts'
import { normalisePath, type Flow, type Path, type Piece } from './code/piece.ts'
import type { Failure, Site } from './failure.ts'

const MAX_HOPS = 10
const MAX_VALUES = 300
const MAX_WRITES = 50
const MAX_PATH_LENGTH = 8
/** A component that does this has values of a store, with no import that leads to them. */
const USES_STORE = /\$store\b|['"]vuex['"]|\bmap(?:State|Stores|Getters|WritableState)\b/
const ARGUMENT = /\(\d+\)$/

/** A value in a file, on which the failing code depends. */
export interface Value {
  code: Code
  path: Path
  /** The number of data-flow steps from the failing code to this value. */
  hops: number
  /** Which of the file's pieces can set it, if not all. */
  accepts?: (piece: Piece) => boolean
}

/** The values that the failing code lacked, or else all that it read. */
export function failingValues({ expression }: Failure, { code, pieces }: Site): Value[] {
  const reads = pieces.flatMap((piece) => piece.reads)
  const named = normalisePath(expression?.replace(/\[.*?\]|\(.*?\)/g, '').match(/[\w$]+/g) ?? []).join('.')
  const spelt = (path: Path): string => path.join('.').replace(/^[^]*#/, '')
  const found = reads.map(normalisePath).find((path) => named && `${spelt(path)}.`.startsWith(`${named}.`))
  const indexes: string[] = expression?.match(/\[.*\]/)?.[0].match(/[\w$]+/g) ?? []
  const isIndex = (path: Path): boolean =>
    spelt(normalisePath(path))
      .split('.')
      .every((key) => indexes.includes(key))
  const paths = found ? [found.slice(0, named.split('.').length), ...reads.filter(isIndex)] : reads
  return paths.map((path) => ({ code, path, hops: 0 }))
}

/**
 * Follows values back to all that they are made from: through variables, calls, imports, stores and props. It is a
 * breadth-first search, so the nearest values come first.
 */
export function trace(app: App, sites: Site[], seeds: Value[]): Value[] {
  const values: Value[] = []
  const seen = new Set<string>()

  function add(code: Code | undefined, given: Path, hops: number, accepts?: Value['accepts']): void {
    const path = normalisePath(given).slice(0, MAX_PATH_LENGTH)
    const key = `${code?.path} ${path.join('.')}`
    if (!code || path.length === 0 || hops > MAX_HOPS || seen.has(key) || values.length >= MAX_VALUES) return
    seen.add(key)
    const name = path[0]!.replace(ARGUMENT, '')
    // For an argument of a function on the stack, only the call in the next frame can have set it.
    const caller =
      name !== path[0] && sites.find((_, index) => sites[index - 1]?.part?.name?.split('.').at(-1) === name)
    if (caller) values.push({ code: caller.code, path, hops, accepts: (piece) => isWithin(piece, caller) })
    else values.push({ code, path, hops, accepts })
  }

  /** A module's values go by their own names, without that of the store or composable that hands them out. */
  function enter(code: Code | undefined, path: Path, hops: number): void {
    if (!code) return
    const start = path.findIndex((key, index) => index > 0 && index < 3 && code.writes.has(key))
    add(code, path, hops)
    if (start > 0 && (!code.writes.has(path[0]!) || isStore(code) || /^use[A-Z]/.test(path[0]!)))
      add(code, path.slice(start), hops)
  }

  for (const { code, path, hops } of seeds) add(code, path, hops)
  for (const value of values) {
    const { code, path } = value
    const [root, hops] = [path[0]!, value.hops + 1]
    const writes = writesOf(value, code)
    for (const { piece, flow, rest } of writes)
      for (const from of flow.from) {
        if (!piece.module) add(code, [...from, ...rest], hops)
        else if (/^[.@~#]|^src\//.test(piece.module)) inImport(code, piece.module, from, rest, hops)
      }

    if (ARGUMENT.test(root) && isStore(code))
      for (const other of [...sites.map((site) => site.code), ...app.storesWith(root.replace(ARGUMENT, ''))])
        add(other, path, hops)
    if (!/^[\w$]+$/.test(root)) continue
    const isImported = writes.some(({ piece }) => piece.module && /^(?:vuex|#imports)$/.test(piece.module))
    const isDeclared = writes.some(({ flow, piece }) => !flow.isAssignment && piece.part?.name !== 'template')
    if (USES_STORE.test(code.content) && (isImported || !isDeclared)) inStores(path, hops)
    if (/^use[A-Z]\w*$/.test(root) && (isImported || !isDeclared))
      for (const each of app.exportersOf(root)) enter(each, path, hops)
    if (mayBeProp(value))
      for (const { parent, tag } of app.usesOf(code))
        add(parent, [`<${root}>`, ...path.slice(1)], hops, (piece) => piece.tag?.name === tag.name)
  }

  /** `imported` has the name of the export, unless it is the default or the whole module. `rest` leads on from it. */
  function inImport(importer: Code, specifier: string, imported: Path, rest: Path, hops: number): void {
    const path = [...imported, ...rest]
    const module = app.code(app.resolve(importer.path, specifier))
    const [name = '', ...inside] = path
    // A module may only pass on what others export. It then has no code, so the maps may lack it.
    const isBarrel = /^\w+$/.test(name) && (!module || /^export .* from /m.test(module.content))
    if (isBarrel) {
      for (const each of app.exportersOf(name)) enter(each, path, hops)
      // As in `export * as users from './users'`.
      enter(app.code(app.resolve(importer.path, `${stemOf(specifier)}/${name}`)), inside, hops)
    }
    enter(module, path, hops)
    if (module && /\bmodules\b/.test(module.content)) inStores(rest, hops)
  }

  function inStores(path: Path, hops: number): void {
    for (const key of path.slice(0, 3)) for (const store of app.storesWith(key)) enter(store, path, hops)
  }

  return values
}

/** What in a file sets a value, or an object that holds it. `rest` then leads from that object to the value. */
export function writesOf({ path, accepts }: Value, { writes }: Code): (Write & { rest: Path })[] {
  const direct = writes.get(path[0]!)?.filter(({ to }) => to.every((key, index) => key === path[index])) ?? []
  const byAlias = path.flatMap((key, index) =>
    (writes.get(`.${key}`) ?? [])
      .filter(({ to }) => index === path.length - 1 || to[0] === path[0])
      .map((write) => ({ ...write, rest: path.slice(index + 1) })),
  )
  return [...direct.map((write) => ({ ...write, rest: path.slice(write.to.length) })), ...byAlias]
    .filter(({ piece }) => accepts?.(piece) !== false)
    .slice(0, MAX_WRITES)
}

/** It is declared as a prop, or else nothing in the component gives it a value. */
export function mayBeProp({ code, path }: Value): boolean {
  const [root = ''] = path
  if (!code.path.endsWith('.vue') || !/^[\w$]+$/.test(root)) return false
  const writes = writesOf({ code, path: [root], hops: 0 }, code)
  const isFromProps = ({ from }: Flow): boolean => from.some(([name]) => /^(?:props|defineProps)$/.test(name!))
  return code.props.names.includes(root) || writes.every(({ flow }) => isFromProps(flow))
}

function isWithin({ start, end }: Piece, { pieces }: Site): boolean {
  return pieces.some((piece) => piece.start <= start && end <= piece.end)
}
