import type { Breadcrumb, Level, Report, User } from '@vue-witness/protocol'
import type { Capture } from './capture.ts'
import { createDelivery, LEAVING_TIME, type Delivery } from './delivery.ts'
import { createEmitter, type Emitter } from './events.ts'
import { attempt } from './guard.ts'
import { createId } from './id.ts'
import { createLogger, type Logger } from './logger.ts'
import { manual, projectUrl, type CaptureOptions, type ClientOptions } from './options.ts'
import { post, type Post } from './post.ts'
import { muted, print } from './print.ts'
import { createQueue, type OfflineStore } from './queue.ts'
import { createReview, type Review } from './review.ts'
import { createScope, remember, type Scope } from './scope.ts'
import { isNewThrow } from './dedupe.ts'
import { chosen, snapshot } from './snapshot.ts'
import { cleanText } from './text.ts'
import { describeThrown } from './thrown.ts'

const FAULTS_PER_MINUTE = 60

/** What an app calls, in a page or on a server. No method ever throws. */
export interface Client {
  /** Reports anything that was thrown. Gives the report's id, unless it was dropped or is known already. */
  captureError(error: unknown, options?: CaptureOptions): string | undefined
  /** Reports a text, at level `info` unless told. */
  captureMessage(message: string, options?: CaptureOptions | Level): string | undefined
  addBreadcrumb(breadcrumb: string | (Partial<Breadcrumb> & { message: string })): void
  /** Names the user in later reports. `null` forgets them. */
  setUser(user: User | null | undefined): void
  /** Labels later reports. `undefined` removes the tag. */
  setTag(key: string, value: string | number | boolean | undefined): void
  logger: Logger
  /** Sends what is waiting, also in an async `beforeSend`, and tells whether all of it has reached the receiver. */
  flush(): Promise<boolean>
  /** Flushes, and undoes every hook. */
  close(): Promise<boolean>
}

export interface ClientEvents {
  /** A report that has yet to pass `ignore` and `beforeSend`. Listeners may add to it. */
  draft: Report
  /** A report that was queued, or the earlier one whose count took it. Listeners must not change it. */
  report: Report
  breadcrumb: Breadcrumb
  /** The app called `flush()` or `close()`, which wait for the promises that listeners add to this list. None may reject. */
  flush: Promise<unknown>[]
}

/** What differs between a page and a server. */
export interface Runtime {
  /** The scope of the code that is running now. There is only one by default. */
  scope?: () => Scope
  offlineStore?: (reportsUrl: string) => OfflineStore
  post?: Post
}

export interface Core<Events> extends Emitter<Events & ClientEvents> {
  /** Each entry adds `captureError`, which also describes a component. */
  client: Omit<Client, 'captureError'>
  addBreadcrumb: Client['addBreadcrumb']
  capture: Capture
  delivery: Delivery
  review: Review
  /** The reports that have yet to be delivered. */
  waiting: Set<Report>
  isEnabled: boolean
  projectUrl: string
  environment: string
  release: string | undefined
}

/** The part of the client that knows nothing of browsers, Vue or Node. It hooks nothing. */
export function createCore<Events>(options: ClientOptions, runtime: Runtime = {}): Core<Events> {
  const { endpoint, enabled = true, release, maxFaultsPerMinute = FAULTS_PER_MINUTE } = options
  if (enabled && !endpoint) print('warn', 'Vue Witness is off: set `endpoint`.')
  let isEnabled = Boolean(enabled && endpoint)
  let isCapturing = false

  const environment = options.environment || 'production'
  const url = projectUrl(options)
  const onlyScope = createScope()
  const { scope = () => onlyScope, offlineStore } = runtime
  const events = createEmitter<ClientEvents>()
  const queue = createQueue(maxFaultsPerMinute, isEnabled ? offlineStore?.(`${url}/reports`) : undefined)
  const delivery = createDelivery(`${url}/reports`, queue, runtime.post ?? post, () => isEnabled)
  const review = createReview(options, enqueue)

  function draft(thrown: unknown, details: Partial<Report>): Report {
    const described = describeThrown(thrown, details.stack)
    return {
      id: createId(),
      time: new Date().toISOString(),
      environment,
      release,
      user: scope().user,
      breadcrumbs: [...scope().breadcrumbs],
      ...described,
      ...details,
      level: details.level ?? described.level ?? 'error',
      stack: described.stack,
      clues: { ...details.clues },
      tags: snapshot({ ...scope().tags, ...details.tags }),
      // What the caller gave comes first, to get the snapshot's room, and last, to win over the error's own fields.
      data: snapshot({ ...details.data, ...described.data, ...details.data }),
    }
  }

  function enqueue(report: Report): Report | undefined {
    const queued = queue.add(report)
    if (queued) {
      delivery.schedule(queued.request?.status === 0 ? LEAVING_TIME : undefined)
      events.emit('report', queued)
    }
    return queued
  }

  const capture: Capture = (thrown, details) => {
    // A getter or a `beforeSend` that reports, or logs an error, would never end.
    if (!isEnabled || isCapturing) return
    isCapturing = true
    const id = muted(() => {
      if (!isNewThrow(thrown, details.capture)) return
      const report = draft(thrown, details)
      events.emit('draft', report, thrown)
      if (options.captures?.props === false) delete report.component?.props
      return review.submit(report, thrown)?.id
    })
    isCapturing = false
    return id
  }

  const addBreadcrumb: Client['addBreadcrumb'] = (given) =>
    void attempt(() => {
      const { type = 'custom', message, data } = typeof given === 'string' ? ({ message: given } as Breadcrumb) : given
      const breadcrumb = {
        type,
        time: new Date().toISOString(),
        message: cleanText(`${message}`),
        data: snapshot(data),
      }
      remember(scope(), breadcrumb)
      events.emit('breadcrumb', breadcrumb)
    })

  async function flush(): Promise<boolean> {
    const sends: Promise<unknown>[] = []
    events.emit('flush', sends)
    await Promise.all(review.awaited.keys())
    const isDone = delivery.flush()
    await Promise.all(sends)
    return isDone
  }

  const client: Core<Events>['client'] = {
    captureMessage: (message, given) =>
      capture(message, {
        ...manual(given as CaptureOptions),
        level: typeof given === 'string' ? given : (given?.level ?? 'info'),
      }),
    addBreadcrumb,
    setUser(user) {
      scope().user = user ? { id: chosen(user.id), name: chosen(user.name), email: chosen(user.email) } : undefined
    },
    setTag(key, value) {
      // JSON leaves `undefined` out, and the receiver turns the rest into text.
      scope().tags[key] = value as string
    },
    logger: createLogger(environment, addBreadcrumb, capture),
    flush,
    close() {
      const isDone = flush()
      isEnabled = false
      return isDone
    },
  }

  delivery.schedule()
  const emitter = events as Emitter<Events & ClientEvents>
  return {
    ...emitter,
    client,
    addBreadcrumb,
    capture,
    delivery,
    review,
    waiting: queue.reports,
    isEnabled,
    projectUrl: url,
    environment,
    release,
  }
}
