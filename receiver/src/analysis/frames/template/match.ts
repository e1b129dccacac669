import { opposite } from './conditions.ts'
import type { Mention } from './mentions.ts'

/** The mentions in `written` that the compiled `target` may come from: several if it is ambiguous. */
export function matchMention(target: Mention, compiled: Mention[], written: Mention[]): Mention[] {
  const namesakes = written.filter(({ name }) => name === target.name)
  const best = likeliest(target, namesakes)
  const merged = mergedWith(target, best, compiled, namesakes)
  if (best.length <= 1 || merged.length > 0) return [...best, ...merged]

  // Mentions that look alike keep their order through compiling.
  const lookalikes = compiled.filter(
    (other) => other.name === target.name && isSameList(likeliest(other, namesakes), best),
  )
  if (lookalikes.length === best.length) return [best[lookalikes.indexOf(target)]!]

  // `v-model` and `.sync` compile to several copies, so count elements instead.
  const compiledElements = elementsOf(lookalikes)
  const writtenElements = elementsOf(best)
  if (compiledElements.length !== writtenElements.length) return best
  const element = writtenElements[compiledElements.indexOf(target.setting.element)]
  return best.filter(({ setting }) => setting.element === element)
}

/** A minifier merges identical branches and drops their condition. Returns the mentions in the other merged branches. */
function mergedWith(target: Mention, [best]: Mention[], compiled: Mention[], namesakes: Mention[]): Mention[] {
  const lost = best?.setting.conditions.filter((label) => !target.setting.conditions.includes(label)) ?? []
  if (lost.length === 0) return []
  const isAlike = (one: Mention) => matchScore(target, unconditional(one)) === matchScore(target, unconditional(best!))
  const isOtherBranch = ({ setting }: Mention) => lost.some((label) => setting.conditions.includes(opposite(label)))
  const alike = namesakes.filter(isAlike)
  const copies = compiled.filter(
    (other) => other.name === target.name && alike.includes(likeliest(other, namesakes)[0]!),
  )
  return copies.length < alike.length ? alike.filter(isOtherBranch) : []
}

function unconditional(mention: Mention): Mention {
  return { ...mention, setting: { ...mention.setting, conditions: [] } }
}

/** The best-scoring candidates. A property of a different object never matches, even if it is the only candidate. */
function likeliest(compiled: Mention, namesakes: Mention[]): Mention[] {
  const candidates = namesakes.filter(({ path }) => pathScore(compiled.path, path) > 0)
  const scores = candidates.map((written) => matchScore(compiled, written))
  const top = Math.max(...scores)
  return candidates.filter((_, index) => scores[index] === top)
}

/** No one sign is certain: a minifier may merge branches, and a transpiler may break a chain up. */
function matchScore(compiled: Mention, written: Mention): number {
  const [a, b] = [compiled.setting, written.setting]
  const sharedConditions = countShared(a.conditions, b.conditions)
  const isSameBinding = a.bindings[0] === undefined ? b.bindings.length === 0 : b.bindings.includes(a.bindings[0])
  return (
    3 * pathScore(compiled.path, written.path) +
    2 * Number(compiled.next === written.next) +
    4 * Number(isSameBinding) +
    4 * Number(a.tag === b.tag) +
    2 * Number(a.staticClass === b.staticClass) +
    2 * Number(a.slot === b.slot) +
    3 * sharedConditions -
    2 * (b.conditions.length - sharedConditions)
  )
}

function countShared(a: string[], b: string[]): number {
  const left = [...a]
  return b.filter((item) => left.includes(item) && left.splice(left.indexOf(item), 1)).length
}

function pathScore(a: string[], b: string[]): number {
  const shared = Math.min(a.length, b.length)
  if (!isSameList(a.slice(a.length - shared), b.slice(b.length - shared))) return 0
  return a.length === b.length ? 3 : 2
}

function elementsOf(mentions: Mention[]): number[] {
  return [...new Set(mentions.map(({ setting }) => setting.element))]
}

function isSameList<T>(a: T[], b: T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}
