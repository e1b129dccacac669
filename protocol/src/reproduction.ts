/** The answer from which a finding's value came. It holds names, and no values. */
export interface CameFrom {
  method: string
  /** The path. A part of it that could be private is a stand-in. */
  url: string
  /** The field within the answer: `rows[3].projects`. It is empty if the whole answer is the value. */
  path: string
  /** `missing`, `null`, or what stands there in place of the expected kind of value, such as `text`. */
  is: string
  /** The fields beside a missing one that have a similar name. */
  similar: string[]
  status: number
  requestId: string | null
  /** What lies on the way to the field, from the whole answer inwards: `rows[3]: { id, project_ids }`. */
  shape: string[]
}

/** Whether an issue has a test that reproduces it. */
export interface Reproduction {
  /** Why there is none. */
  reason: string | null
  /** The visit passed a limit of the recording, so the test may not fail. */
  isCut: boolean
}

export function describeCameFrom({ method, url, path, is, similar }: CameFrom): string {
  return `From ${method} ${url}: ${path || 'the answer'} is ${is}${similar.length > 0 ? `; it has ${similar.join(', ')}` : ''}`
}

export function testFileName(issueId: number): string {
  return `issue-${issueId}.spec.js`
}
