import type { Issue, IssueStatus, Level, NoiseKind, Until } from '@vue-witness/protocol'
import type { ApiFailure } from '../api/client.ts'
import { showToast } from '../shell/toast.ts'
import { changeIssues } from '../triage/requests.ts'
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
 * Tells whether it worked. A failure is shown to the reader. People resolve an issue before its fix has shipped as often
 * as after, so the fix is taken to be in the release after the last that had the fault.
 */
export function changeStatus(issues: Issue[], status: IssueStatus, until?: Until | null): Promise<boolean> {
  return changeIssues(issues, status === 'resolved' ? { status, fixedInNext: 'auto' } : { status, until }).then(
    () => true,
    (failure: ApiFailure) => {
      showToast(failure.message)
      return false
    },
  )
}
