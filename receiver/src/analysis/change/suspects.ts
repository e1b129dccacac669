import type { ChangeReason } from '@vue-witness/protocol'
import type { NamedRange } from '../frames/source/outline.ts'
import type { App } from './code/app.ts'
import type { Code } from './code/code.ts'
import { normalisePath, type Path, type Piece } from './code/piece.ts'
import type { Action, Site } from './failure.ts'
import { writesOf, type Value } from './trace.ts'

/** A lower rank is a likelier cause. An action's position, or a value's `hops`, is added to its rank. */
const RANKS = { failing: 0, caller: 1, action: 10, writer: 100, sideEffect: 200, condition: 300 }

/** How many pieces with the same key are compared. Each comparison searches a whole function. */
const MAX_COMPARED = 50

/** A change that may have caused the fault. */
export interface Suspect {
  reason: ChangeReason
  rank: number
  before: Code
  after: Code
  name: string | null
  /** The pieces that changed: as they were, and as they are now. */
  removed: Piece[]
  added: Piece[]
}

/** Gives a file as the earlier release had it, if that is known and differs. */
export type Earlier = (code: Code) => Code | undefined

export function earlierIn(before: App): Earlier {
  return ({ path, content }) => (before.files.get(path)?.content === content ? undefined : before.code(path))
}

/** A frame's code has changed if its own piece is new, or what must happen before it in its function is not the same. */
export function suspectAt({ code: after, part, pieces }: Site, isFailing: boolean, earlier: Earlier): Suspect[] {
  const before = earlier(after)
  if (!before) return []
  const name = part?.name ?? null
  const found = { reason: isFailing ? 'failing' : 'caller', before, after, name } as const
  const rank = RANKS[found.reason]
  // Code that can't be parsed is compared by its lines.
  if (pieces.length === 0) return [{ ...found, rank, removed: [], added: [] }]

  const added = pieces.filter((piece) => !isUnchanged(piece, after, before, stepsBefore))
  if (added.length === 0) return []
  const isOwn = added.some(
    (piece) => !isUnchanged(piece, after, before, (code, each) => exitsBefore(code, each) + each.fields),
  )
  const names = new Set(added.flatMap(({ reads }) => reads.map((path) => normalisePath(path).at(-1))))
  const isRelated = ({ reads }: Piece): boolean =>
    reads.some((path) => normalisePath(path).some((key) => names.has(key)))
  const removed = removedFrom(before, after).filter((piece) => piece.part?.name === part?.name && isRelated(piece))
  return [{ ...found, rank: isOwn ? rank : RANKS.sideEffect + rank, removed, added }]
}

/** The changes to what sets a value. */
export function suspectsFor(value: Value, actions: Action[], earlier: Earlier, isCondition = false): Suspect[] {
  const [after, before] = [value.code, earlier(value.code)]
  if (!before) return []
  const ran = actions.filter(({ code }) => code === after).map(({ part }) => part)
  const writes = [
    ...writesOf(value, after).filter(({ piece }) => !isUnchanged(piece, after, before, exitsBefore)),
    ...writesOf(value, before).filter(({ piece }) => !hasMatch(piece, before, after)),
  ]
  return writes.flatMap(({ piece, flow }): Suspect | [] => {
    const name = piece.part?.name ?? null
    const isAdded = matchesIn(after, piece).includes(piece)
    const step = actions.findIndex(({ code, part }) => code === after && part.name === name)
    // Where the steps tell which of a store's actions ran, the others did not.
    if (step < 0 && ran.length > 0 && flow.isAssignment && !ran.some((part) => calls(after, part, name))) return []
    const isPassed = value.path[0]!.startsWith('<')
    const reason = isCondition ? 'condition' : step >= 0 ? 'action' : isPassed ? 'parent' : 'writer'
    const rank = reason === 'action' ? RANKS.action + step : RANKS[isCondition ? 'condition' : 'writer'] + value.hops
    return { reason, rank, before, after, name, removed: isAdded ? [] : [piece], added: isAdded ? [piece] : [] }
  })
}

/**
 * The changes in an action whose effects can't be followed: a call that is given one of the values or sets one, or an
 * assignment of the whole state. Unless it `isKnown` which value was missing, any assignment counts.
 */
export function suspectIn(
  { code: after, part }: Action,
  values: Value[],
  earlier: Earlier,
  isKnown: boolean,
): Suspect[] {
  const own = values.filter(({ code }) => code === after)
  const before = own.length > 0 && earlier(after)
  if (!before) return []
  const setters = own.flatMap((value) => writesOf(value, after)).filter(({ flow }) => flow.isAssignment)
  const names = new Set([...own.map(({ path }) => path[0]), ...setters.map(({ piece }) => piece.part?.name)])
  const isNamed = (path: Path): boolean => names.has(normalisePath(path)[0]?.replace(/\(\d+\)$/, '') ?? '')
  const matters = ({ part: holder, effect, reads, flows }: Piece): boolean =>
    holder?.name === part.name &&
    ((!!effect && [...reads, ...flows.map(({ to }) => to)].some(isNamed)) ||
      flows.some(({ to, isAssignment }) => isAssignment && (!isKnown || normalisePath(to).length === 0)))
  const [removed, added] = [removedFrom(before, after).filter(matters), removedFrom(after, before).filter(matters)]
  const found = { reason: 'action', rank: RANKS.sideEffect - 1, before, after, name: part.name } as const
  return removed.length + added.length > 0 ? [{ ...found, removed, added }] : []
}

/** Whether the other version has the piece, with the same `context`. */
function isUnchanged(piece: Piece, own: Code, other: Code, context: (code: Code, piece: Piece) => string): boolean {
  const wanted = context(own, piece)
  return (
    hasMatch(piece, own, other) &&
    matchesIn(other, piece)
      .slice(0, MAX_COMPARED)
      .some((match) => context(other, match) === wanted)
  )
}

function removedFrom(own: Code, other: Code): Piece[] {
  return own.pieces.filter((piece) => !hasMatch(piece, own, other))
}

/** Whether `other` has a piece with this key. Tags often share an attribute, so `other` must have as many of those. */
function hasMatch(piece: Piece, own: Code, other: Code): boolean {
  return matchesIn(other, piece).length >= (piece.tag ? matchesIn(own, piece).length : 1)
}

function matchesIn({ byKey }: Code, { key }: Piece): Piece[] {
  return byKey.get(key) ?? []
}

/** The pieces of a function that run before one of its others. A template's have no effect on each other. */
function piecesBefore({ byPart }: Code, { start, end, part }: Piece): Piece[] {
  const isAround = ({ owner }: Piece): boolean => !owner || (owner.start <= start && end <= owner.end)
  return part?.name === 'template' ? [] : byPart.get(part)!.filter((each) => each.end <= start && isAround(each))
}

function exitsBefore(code: Code, piece: Piece): string {
  const exits = piecesBefore(code, piece).filter(({ isExit }) => isExit)
  return exits.map(({ key }) => key.slice(0, key.lastIndexOf('\n'))).join()
}

/** The exits, waits and calls before a piece, and the order in which what it reads is set. */
function stepsBefore(code: Code, piece: Piece): string {
  const read = new Set(piece.reads.map((path) => normalisePath(path)[0]))
  const steps = piecesBefore(code, piece).flatMap(({ effect, flows }) => [
    ...(effect ? [effect] : []),
    ...flows.flatMap(({ to, isAssignment }) =>
      isAssignment && read.has(normalisePath(to)[0]) ? normalisePath(to)[0]! : [],
    ),
  ])
  return exitsBefore(code, piece) + piece.fields + steps.join()
}

function calls({ content }: Code, { start, end }: NamedRange, name: string | null): boolean {
  return name === null || content.slice(start, end).includes(`${name}(`)
}
