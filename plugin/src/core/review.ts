import type { Report } from '@vue-witness/protocol'
import { isWanted } from './filter.ts'
import type { ClientOptions } from './options.ts'
import { print } from './print.ts'
import { createRateLimit } from './rate-limit.ts'

/** How long the promise of `beforeSend` may take. */
const HOOK_TIMEOUT = 3000
/** An async hook that reports something itself would otherwise never end. */
const MAX_ASYNC_CALLS_PER_MINUTE = 3000
const NOTICE_INTERVAL = 60_000
/** It is always the same, because the hook's own error may quote what the hook was meant to remove. */
const FAILURE = 'beforeSend or ignore failed, so a report was withheld'

/** Passes reports through the app's `ignore` and `beforeSend`. A report on which they fail is never sent. */
export interface Review {
  /** Gives the queued report, or the draft while an async hook has it, or nothing if it was dropped. */
  submit(draft: Report, thrown: unknown): Report | undefined
  /** The drafts that an async hook still has, each by a promise that resolves once it is queued or dropped. */
  awaited: Map<Promise<unknown>, Report>
  /** Tells the team that the hook has failed on this draft, and nothing of what the draft says. */
  withhold(draft: Report): void
}

export function createReview(options: ClientOptions, enqueue: (report: Report) => Report | undefined): Review {
  const { beforeSend } = options
  const awaited: Review['awaited'] = new Map()
  const admits = createRateLimit(MAX_ASYNC_CALLS_PER_MINUTE)
  let isAsync = false
  let quietUntil = 0

  function withhold(draft: Report): void {
    if (Date.now() < quietUntil) return
    quietUntil = Date.now() + NOTICE_INTERVAL
    enqueue({
      time: draft.time,
      environment: draft.environment,
      release: draft.release,
      userAgent: draft.userAgent,
      visit: draft.visit,
      message: FAILURE,
    })
  }

  function submit(draft: Report, thrown: unknown): Report | undefined {
    let copy: Report

    function accept(result: unknown = copy): Report | undefined {
      if (result === null || result === false) return
      const report = clone((result === true ? copy : result) as Report)
      if (typeof report.message !== 'string') throw new TypeError('beforeSend must return a report')
      // V8 repeats the message above the frames, so what the hook took out of it would still be there.
      report.stack &&= report.stack.replace(`: ${draft.message}\n`, () => `: ${report.message}\n`)
      return enqueue({ id: draft.id, visit: draft.visit, ...report })
    }

    function fail(error: unknown): void {
      print('error', error)
      withhold(draft)
    }

    try {
      if (!isWanted(draft, thrown, options) || (isAsync && !admits(draft.id!, draft.level))) return
      if (!beforeSend) return enqueue(draft)
      // Reports share their breadcrumbs, so the app gets a copy to change.
      const result = beforeSend((copy = clone(draft)), thrown)
      if (!isPromise(result)) return accept(result)

      isAsync = true
      let timer: ReturnType<typeof setTimeout>
      const done: Promise<unknown> = new Promise((resolve, reject) => {
        timer = setTimeout(reject, HOOK_TIMEOUT, 'beforeSend timed out')
        result.then(resolve, reject)
      })
        .then(accept)
        .catch(fail)
        .then(() => {
          clearTimeout(timer)
          awaited.delete(done)
        })
      awaited.set(done, draft)
      return draft
    } catch (error) {
      fail(error)
    }
  }

  return { submit, awaited, withhold }
}

/** Also knows the promises of libraries and of other frames. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return !!(value as Partial<PromiseLike<unknown>> | undefined)?.then
}

function clone(report: Report): Report {
  return JSON.parse(JSON.stringify(report))
}
