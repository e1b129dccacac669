/** What the forms call the fields that the API names. */
const FIELDS: Record<string, string> = {
  'until.count': 'number of reports',
  'until.time': 'time',
  assignee: 'address',
  current: 'current password',
  expiresAt: 'expiry',
  fixedIn: 'release',
  text: 'note',
}

/** Makes a sentence of a refusal for programs, such as `until.count: must be at most 1,000`. */
export function inPlainWords(refusal: string): string {
  const [, path, problem] = /^([\w.[\]]+): (.*?)\.?$/s.exec(refusal) ?? []
  if (!path || !problem) return refusal
  const field = FIELDS[path] ?? /^[a-z]+/i.exec(path)![0].replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  const must = problem.replace(/^expected/, 'must be').replace(/, or null$/, '')
  return /^(must|is|has) /.test(must) ? `The ${field} ${must}.` : `Check the ${field}: ${must}.`
}
