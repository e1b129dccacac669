import type { Issue, IssueChange, IssuesChanged } from '@vue-witness/protocol'
import { apiUrl, type ApiFailure } from '../api/client.ts'
import { send } from '../api/queries.ts'
import { showToast } from '../shell/toast.ts'
import { plural } from '../ui/format.ts'
import { whereFixed } from './words.ts'

const undoListeners = new Set<(changes: IssueChange[]) => unknown>()

/** Gives a function that stops the listening. */
export function onUndone(listener: (changes: IssueChange[]) => unknown): () => void {
  undoListeners.add(listener)
  return () => undoListeners.delete(listener)
}

/** Changes issues, and says so with an Undo. `done` begins that sentence, as in "Resolved 3 issues". */
export async function changeIssues(issues: Issue[], change: object, done: string): Promise<void> {
  const { changes } = await send<IssuesChanged>('PATCH', apiUrl(['issues']), {
    ids: issues.map(({ id }) => id),
    ...change,
  })
  if (changes.length === 0) return showToast('Nothing has changed, since that was so already.')
  showToast(`${done}${'assignee' in change ? '' : whereAllFixed(changes)}.`, {
    label: 'Undo',
    run: () => undo(changes),
  })
}

async function undo(changes: IssueChange[]): Promise<void> {
  try {
    await send('POST', apiUrl(['issues', 'undo']), { changes })
    for (const listener of undoListeners) listener(changes)
  } catch (failure) {
    const { status, message } = failure as ApiFailure
    showToast(message, status === 409 ? undefined : { label: 'Try again', run: () => undo(changes) })
  }
}

/** The receiver chooses each issue's release. */
function whereAllFixed(changes: IssueChange[]): string {
  const places = new Set(changes.map(({ after }) => whereFixed(after)))
  return places.size === 1 ? [...places][0]! : '. Each one’s page names its release'
}

/** `issue #12`, or `3 issues`. */
export function nameOf(issues: Issue[]): string {
  return issues.length === 1 ? `issue #${issues[0]!.id}` : plural(issues.length, 'issue')
}
