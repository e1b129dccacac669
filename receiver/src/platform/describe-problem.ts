import type { z } from 'zod'

/** `breadcrumbs[2].type: expected string, received number` */
export function describeProblem(issue: z.core.$ZodIssue): string {
  const field = issue.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('')
  const problem = describeLimit(issue) ?? issue.message.replace(/^Invalid (input|option): /, '')
  return field ? `${field.replace(/^\./, '')}: ${problem}` : problem
}

/** Zod's own words for a limit are those of its code, as in `Too big: expected number to be <=100`. */
function describeLimit(issue: z.core.$ZodIssue): string | undefined {
  if ((issue.code !== 'too_big' && issue.code !== 'too_small') || !issue.message.startsWith('Too ')) return undefined
  const [limit, bounds] =
    issue.code === 'too_big' ? [issue.maximum, ['at most', 'less than']] : [issue.minimum, ['at least', 'more than']]
  const bound = `${bounds[issue.inclusive === false ? 1 : 0]} ${limit.toLocaleString('en')}`
  const unit = { string: 'character', array: 'item' }[issue.origin as string]
  return unit ? `must have ${bound} ${unit}${limit === 1 ? '' : 's'}` : `must be ${bound}`
}
