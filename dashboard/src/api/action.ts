import { shallowReactive } from 'vue'
import type { ApiFailure } from './client.ts'

export interface Action {
  isBusy: boolean
  /** Why the last run failed, or empty. */
  problem: string
  /** Tells whether `work` succeeded. While one run is under way, another is dropped. */
  run(work: () => Promise<unknown>): Promise<boolean>
}

/** The state of a form's or a button's request. Without a place to show `problem`, pass `onProblem`. */
export function useAction(onProblem?: (problem: string) => void): Action {
  const action: Action = shallowReactive({
    isBusy: false,
    problem: '',
    async run(work) {
      if (action.isBusy) return false
      Object.assign(action, { isBusy: true, problem: '' })
      await work().catch((failure: ApiFailure) => (action.problem = failure.message))
      action.isBusy = false
      if (action.problem) onProblem?.(action.problem)
      return action.problem === ''
    },
  })
  return action
}
