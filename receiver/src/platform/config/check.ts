import { distance } from 'fastest-levenshtein'
import type { z } from 'zod'
import { describeProblem } from '../describe-problem.ts'
import { UserError } from '../user-error.ts'
import { configSchema, type Config } from './schema.ts'

const MAX_NAMED_PROBLEMS = 10
const MAX_TYPO_EDITS = 2
/** More edits than any two names are apart. */
const FAR = 100

/** Says where a top-level key's value came from, and how it is spelled there. */
export type Origin = (key: string) => { spelling: string; file?: string | undefined }

export function checkConfig(values: unknown, originOf: Origin = (key) => ({ spelling: key })): Config {
  const result = configSchema.safeParse(values)
  if (result.success) return result.data
  const lines = result.error.issues.flatMap(oneForEachKey).map((problem) => explainProblem(problem, originOf))
  throw new UserError([...new Set(lines)].slice(0, MAX_NAMED_PROBLEMS).join('\n'))
}

function oneForEachKey(problem: z.core.$ZodIssue): z.core.$ZodIssue[] {
  return problem.code === 'unrecognized_keys' ? problem.keys.map((key) => ({ ...problem, keys: [key] })) : [problem]
}

function explainProblem(problem: z.core.$ZodIssue, originOf: Origin): string {
  const unknownKey = problem.code === 'unrecognized_keys' ? problem.keys[0] : undefined
  const [key, ...inner] = unknownKey === undefined ? problem.path : [...problem.path, unknownKey]
  if (key === undefined) return 'The configuration must be an object.'
  const { spelling, file } = originOf(String(key))
  const message = unknownKey === undefined ? problem.message : `is not a setting. ${suggest(unknownKey, problem.path)}`
  const line = describeProblem({ ...problem, path: [spelling, ...inner], message })
  return `${file ? `${file}: ` : ''}${line}${/[.?]$/.test(line) ? '' : '.'}`
}

function suggest(key: string, path: PropertyKey[]): string {
  const known = knownKeys(configSchema, path)
  const nearest = nearestName(key, known)
  if (nearest?.isClose) return `Did you mean "${nearest.name}"?`
  return known.length > 0 ? `Use one of: ${known.join(', ')}.` : 'Remove it.'
}

/** Ignores case, separators and the prefix. A typo, or a name that starts with the other, ranks before the rest. */
export function nearestName(given: string, known: string[]): { name: string; isClose: boolean } | undefined {
  const letters = (name: string): string => name.toLowerCase().replace(/^wit?ne?s*|[^a-z]/g, '')
  const [nearest] = known
    .map((name) => {
      const [one, other] = [letters(name), letters(given)]
      const edits = distance(one, other)
      const isPart = one.startsWith(other) || other.startsWith(one)
      return { name, edits, rank: edits > MAX_TYPO_EDITS && !isPart ? edits + FAR : edits }
    })
    .sort((one, other) => one.rank - other.rank)
  return nearest && { name: nearest.name, isClose: nearest.edits <= MAX_TYPO_EDITS }
}

/** The keys of the object that `path` leads to, through whatever wraps it. */
function knownKeys(schema: z.core.$ZodType, path: PropertyKey[]): string[] {
  const { def } = (schema as z.core.$ZodTypes)._zod
  const [key, ...rest] = path
  if (def.type === 'object') {
    if (key === undefined) return Object.keys(def.shape)
    const field = def.shape[String(key)]
    return field ? knownKeys(field, rest) : []
  }
  if (def.type === 'array') return knownKeys(def.element, rest)
  if (def.type === 'record') return knownKeys(def.valueType, rest)
  if (def.type === 'union') return [...new Set(def.options.flatMap((option) => knownKeys(option, path)))]
  if (def.type === 'pipe') return [...knownKeys(def.in, path), ...knownKeys(def.out, path)]
  return 'innerType' in def ? knownKeys(def.innerType, path) : []
}
