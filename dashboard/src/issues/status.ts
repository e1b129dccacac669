import type { Issue, IssueStatus, Level, NoiseKind } from '@vue-witness/protocol'
import { useAction } from '../api/action.ts'
import { showToast } from '../shell/toast.ts'
import { changeIssues } from '../triage/requests.ts'
import { plural } from '../ui/format.ts'
import type { IconName } from '../ui/Icon.vue'

interface StatusAction {
  status: IssueStatus
  verb: string
  done: string
  icon: IconName
  key: string
}

export const STATUS_ACTIONS: StatusAction[] = [
  { status: 'resolved', verb: 'Resolve', done: 'Resolved', icon: 'check', key: 'e' },
  { status: 'ignored', verb: 'Ignore', done: 'Ignored', icon: 'ignore', key: 'i' },
  { status: 'open', verb: 'Reopen', done: 'Reopened', icon: 'reopen', key: 'o' },
]

export const LEVEL_TONES: Record<Level, string> = { fatal: 'danger', error: 'danger', warning: 'warning', info: 'info' }

export const NOISE_LABELS: Record<NoiseKind, string> = {
  cancelled: 'cancelled',
  validation: 'form validation',
  extension: 'browser extension',
  'third-party': 'third party',
  bot: 'bots only',
  configured: 'your pattern',
}

/**
 * Gives a function that sets a status, one change at a time, and gives the issues that it changed. People resolve an issue
 * before its fix has shipped as often as after, so the fix is taken to be in the release after the last that had the fault.
 */
export function useStatusChange(namesIssues: boolean): (issues: Issue[], status: IssueStatus) => Promise<Issue[]> {
  const action = useAction(showToast)
  return async (chosen, status) => {
    // An issue that has the status keeps its limit or its release.
    const issues = chosen.filter((issue) => issue.status !== status)
    const { done } = STATUS_ACTIONS.find((each) => each.status === status)!
    const change = { status, ...(status === 'resolved' && { fixedInNext: 'auto' }) }
    const words = namesIssues ? `${done} ${plural(issues.length, 'issue')}` : done
    return issues.length > 0 && (await action.run(() => changeIssues(issues, change, words))) ? issues : []
  }
}
