import type { ChangedPart, CodePart } from '@vue-witness/protocol'
import { sum } from '../../collections/sum.ts'
import { cleanName } from '../../text/clean.ts'
import type { NamedRange } from '../frames/source/outline.ts'
import type { Code } from './code/code.ts'
import type { Piece } from './code/piece.ts'
import type { Site } from './failure.ts'
import type { Suspect } from './suspects.ts'
import { unifiedDiff, type Passage } from './unified-diff.ts'

const MAX_SHOWN = 4
const DIFF_LIMITS = { changedLines: 16, linesAround: 2 }

/** The likeliest suspects, each with the diff of its function or template. */
export function showSuspects(suspects: Suspect[], sites: Site[]): Required<ChangedPart>[] {
  const changed: Required<ChangedPart>[] = []
  for (const suspect of merged(suspects)) {
    const site = sites.find(({ code, part }) => code === suspect.after && (part?.name ?? null) === suspect.name)
    const part = changed.length < MAX_SHOWN && describe(suspect, site, site === sites[0])
    if (part && !changed.some((other) => isShownIn(other, part))) changed.push(part)
  }
  return changed
}

/** A function's lines may also be those of the statement that holds it. */
function isShownIn(shown: ChangedPart, { file, diff }: ChangedPart): boolean {
  const changedLines = diff!.split('\n').filter((line) => /^[+-]/.test(line))
  return shown.file === file && changedLines.every((line) => shown.diff!.includes(`${line}\n`))
}

/** One for each function or template, the likeliest first. */
function merged(suspects: Suspect[]): Suspect[] {
  const byPart = new Map<string, Suspect>()
  for (const suspect of suspects.toSorted((one, other) => one.rank - other.rank)) {
    const key = `${suspect.after.path} ${suspect.name}`
    const known = byPart.get(key)
    if (!known) byPart.set(key, suspect)
    known?.removed.push(...suspect.removed)
    known?.added.push(...suspect.added)
  }
  return [...byPart.values()]
}

function describe(suspect: Suspect, site: Site | undefined, isFailing: boolean): Required<ChangedPart> | undefined {
  const { before, after, name, removed, added } = suspect
  const part = site ? site.part : added[0]?.part
  const passagesIn = (code: Code) =>
    passagesOf(code, name ? code.parts.filter((each) => each.name === name) : [undefined])
  const old = passagesIn(before)
  const now = part ? passagesOf(after, [part])[0]! : nearestTo(old[0], passagesIn(after))
  // These parts mix unrelated code, so only the suspect lines are shown.
  const isMixed = /^(?:template|setup|data|state|use[A-Z]\w*|)$/.test(name ?? '') && removed.length + added.length > 0
  const focus = isMixed ? { before: linesOf(before, removed), after: linesOf(after, added) } : undefined
  const line = site?.line ?? (added[0] ? after.lines.pointAt(added[0].start).line + 1 : now.firstLine)
  const { diff, omittedLines } = unifiedDiff(after.path, nearestTo(now, old), now, { ...DIFF_LIMITS, line, focus })
  const reason = isFailing && !isMixed ? 'failing' : suspect.reason
  if (!diff) return
  return { ...partOf(after, name === 'setup' && !site ? null : name), reason, diff, omittedLines }
}

/** The numbers of the lines that the pieces and their guards take up. */
function linesOf({ lines }: Code, pieces: Piece[]): Set<number> {
  const numbers = new Set<number>()
  for (const { start, end } of new Set(pieces.flatMap((piece) => [piece, ...piece.guards])))
    for (let line = lines.pointAt(start).line; line <= lines.pointAt(end).line; line++) numbers.add(line + 1)
  return numbers
}

/** The whole lines that each range touches. No range stands for the whole file. */
function passagesOf({ content, lines }: Code, ranges: (NamedRange | undefined)[]): Passage[] {
  return ranges.map(({ start, end } = { start: 0, end: content.trimEnd().length, name: null }) => {
    const [first, last] = [lines.pointAt(start).line, lines.pointAt(end).line]
    const length = end > start ? last - first + 1 : 0
    return { firstLine: first + 1, lines: Array.from({ length }, (_, index) => lines.text(first + index)) }
  })
}

/** Of several functions with one name, the one that differs in the fewest lines. With none, the function is new or gone. */
function nearestTo(passage: Passage | undefined, candidates: Passage[]): Passage {
  const known = new Set(passage?.lines.map((line) => line.trim()))
  const similarity = ({ lines }: Passage): number => sum(lines, (line) => (known.has(line.trim()) ? 1 : -1))
  const ranked = candidates.map((other) => ({ other, similarity: similarity(other) }))
  return ranked.sort((one, other) => other.similarity - one.similarity)[0]?.other ?? { firstLine: 1, lines: [] }
}

export function partOf({ path }: Code, name: string | null): CodePart {
  return { file: path, name: name && cleanName(name) }
}
