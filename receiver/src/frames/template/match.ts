import type { Mention } from './mentions.ts'

/** The mentions of a template that one of its render function may come from: one, unless it can't be told. */
export function matchMention(target: Mention, compiled: Mention[], written: Mention[]): Mention[] {
  const namesakes = written.filter(({ name }) => name === target.name)
  const best = likeliest(target, namesakes)
  if (best.length <= 1) return best

  // Mentions that look alike keep their order through compiling.
  const rivals = compiled.filter((other) => other.name === target.name && isSameList(likeliest(other, namesakes), best))
  if (rivals.length === best.length) return [best[rivals.indexOf(target)]!]

  // `v-model` and `.sync` compile to several copies, so count elements instead.
  const compiledElements = elementsOf(rivals)
  const writtenElements = elementsOf(best)
  if (compiledElements.length !== writtenElements.length) return best
  const element = writtenElements[compiledElements.indexOf(target.setting.element)]
  return best.filter(({ setting }) => setting.element === element)
}

function likeliest(compiled: Mention, namesakes: Mention[]): Mention[] {
  const scores = namesakes.map((written) => likeness(compiled, written))
  const top = Math.max(...scores)
  return namesakes.filter((_, index) => scores[index] === top)
}

/** No one sign is certain: a minifier may merge branches, and a transpiler may break a chain up. */
function likeness(compiled: Mention, written: Mention): number {
  const [a, b] = [compiled.setting, written.setting]
  const sharedConditions = b.conditions.filter((condition) => a.conditions.includes(condition)).length
  const isSameBinding = a.bindings[0] === undefined ? b.bindings.length === 0 : b.bindings.includes(a.bindings[0])
  return (
    3 * pathLikeness(compiled.path, written.path) +
    2 * Number(compiled.next === written.next) +
    4 * Number(isSameBinding) +
    4 * Number(a.tag === b.tag) +
    2 * Number(a.staticClass === b.staticClass) +
    2 * Number(a.slot === b.slot) +
    3 * sharedConditions -
    2 * (b.conditions.length - sharedConditions)
  )
}

function pathLikeness(a: string[], b: string[]): number {
  const shared = Math.min(a.length, b.length)
  if (!isSameList(a.slice(a.length - shared), b.slice(b.length - shared))) return 0
  return a.length === b.length ? 3 : 2
}

/** The share of names that a render function and a template have in common, from 0 to 1. */
export function overlap(compiled: Mention[], written: Mention[]): number {
  const [inCompiled, inWritten] = [ownNames(compiled), ownNames(written)]
  const shared = [...inWritten].filter((name) => inCompiled.has(name)).length
  return shared === inCompiled.size && shared === inWritten.size ? 1 : (2 * shared) / (inCompiled.size + inWritten.size)
}

/** What the compiler adds for `v-model`, modifiers and its own set-up. */
const ADDED =
  /^(?:_\w{1,4}|_setupProxy|\$createElement|\$set|\$forceUpdate|\[\]|target|composing|apply|preventDefault|stopPropagation|currentTarget|type|indexOf|keyCode|key|value|trim|checked|isArray|concat|slice|prototype|filter|call|options|selected|map|multiple|_value)$/

export function ownNames(mentions: Mention[]): Set<string> {
  return new Set(mentions.map(({ name }) => name).filter((name) => !ADDED.test(name)))
}

function elementsOf(mentions: Mention[]): number[] {
  return [...new Set(mentions.map(({ setting }) => setting.element))]
}

function isSameList<T>(a: T[], b: T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index])
}
