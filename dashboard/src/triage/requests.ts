import type { Issue, IssueHistory } from '@vue-witness/protocol'
import { apiUrl, request } from '../api/client.ts'
import { plural } from '../ui/format.ts'
import { whereFixed } from './words.ts'

const MAX_HISTORIES_READ = 10

export function changeIssues(issues: Issue[], change: object): Promise<unknown> {
  return request('PATCH', apiUrl(['issues']), { ids: issues.map(({ id }) => id), ...change })
}

/** Ends the sentence "Resolved …" for issues that have just been. The receiver chooses each one's release. */
export async function readWhereFixed(issues: Issue[]): Promise<string> {
  async function read({ id }: Issue): Promise<string | undefined> {
    const { entries } = await request<IssueHistory>('GET', apiUrl(['issues', id, 'history'], { limit: 1 }))
    return entries[0]?.type === 'resolved' ? whereFixed(entries[0]) : undefined
  }

  const places = issues.length > MAX_HISTORIES_READ ? [] : await Promise.all(issues.map(read)).catch(() => [])
  if (places[0] !== undefined && new Set(places).size === 1) return places[0]
  return issues.length > 1 && issues.every(({ lastRelease }) => lastRelease)
    ? '. Each one’s page names its release'
    : ''
}

/** `issue #12`, or `3 issues`. */
export function nameOf(issues: Issue[]): string {
  return issues.length === 1 ? `issue #${issues[0]!.id}` : plural(issues.length, 'issue')
}
