import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Report } from '@vue-witness/protocol'
import { createCore, type Client } from '../core/client.ts'
import { setDevelopmentDefaults } from '../core/environment.ts'
import { stopAll } from '../core/guard.ts'
import { manual, type ClientOptions, type SharedCaptures } from '../core/options.ts'
import { isPromise } from '../core/review.ts'
import { deepenStacks } from '../core/stack-depth.ts'
import type { PageCaptureOptions } from '../options.ts'
import { describeComponent } from '../vue/component.ts'
import { watchVue } from '../vue/error-handler.ts'
import type { VueTarget } from '../vue/types.ts'
import { createKoaMiddleware, type KoaMiddleware } from './koa.ts'
import { createLastPost } from './last-post.ts'
import { watchProcess } from './process.ts'
import { openRequestScope } from './request-scope.ts'
import { createScopes } from './scopes.ts'
import { currentInvocation, waitForReport } from './serverless.ts'
import { createTimings } from './timings.ts'
import { nameReportIn } from './two-sides.ts'

export interface NodeWitnessOptions extends ClientOptions {
  /** Set one to `false` to turn it off. */
  captures?: SharedCaptures & {
    /** Uncaught exceptions and unhandled rejections. */
    process?: boolean
    /** The time that each Koa route takes. */
    timings?: boolean
  }
}

/** The client of a server. It is also a Vue plugin, for server-side rendering. */
export interface NodeWitness extends Client {
  captureError(error: unknown, options?: PageCaptureOptions): string | undefined
  /** Middleware that reports each request's error, times its route, and gives it its own user and breadcrumbs. */
  koa(): KoaMiddleware
  /** Gives `work`, and all that it starts, its own user, tags and breadcrumbs. Use it for a job. */
  withScope<Result>(work: () => Result): Result
  /**
   * Outside Koa, opens the scope of a request, and gives a function that runs work in it. Its reports carry the request,
   * and a 5xx response names the last of them. `route` gives the pattern that has matched, such as `/orders/:id`.
   */
  requestScope(
    request: IncomingMessage,
    response: ServerResponse,
    route?: () => string | undefined,
  ): <Result>(work: () => Result) => Result
  /** Called by `app.use(witness)` in Vue 3, and by `Vue.use(witness)` in Vue 2. */
  install(appOrVue: object): void
}

/**
 * Starts reporting the errors of this process. `release` defaults to `WITNESS_RELEASE`.
 *
 * @example
 * const witness = createWitness({ endpoint: 'https://errors.example.com' })
 * app.use(witness.koa())
 */
export function createWitness(given: NodeWitnessOptions): NodeWitness {
  const options = { ...given, release: given.release ?? (process.env.WITNESS_RELEASE || undefined) }
  // Many deployed servers leave the variable unset, or give it their environment's name.
  if (process.env.NODE_ENV === 'development') setDevelopmentDefaults(options)
  const userAgent = `Node.js/${process.versions.node} (${process.platform})`
  const scopes = createScopes()
  const lastPost = createLastPost()

  function nameInResponse(report: Report): void {
    const { response } = scopes.current()
    if (response) nameReportIn(response, report)
  }

  options.beforeSend &&= (report, thrown) => {
    const result = given.beforeSend!(report, thrown)
    // The response may leave before the hook has finished.
    if (isPromise(result)) nameInResponse(report)
    return result
  }
  const { client, capture, delivery, review, isEnabled, projectUrl, on } = createCore(options, {
    scope: scopes.current,
    post: lastPost.post,
  })
  on('draft', (report) => {
    report.userAgent = userAgent
    report.request ??= scopes.current().request?.()
  })
  on('draft', () => waitForReport(currentInvocation(), witness.flush))
  on('report', nameInResponse)
  const timings = createTimings(`${projectUrl}/performance`, options, lastPost.post)
  let isTiming = isEnabled && options.captures?.timings !== false

  function leave(): void {
    // An async hook can't finish once the process is ending.
    review.awaited.forEach(review.withhold)
    lastPost.send(() => {
      void delivery.leave()
      void timings.flush()
    })
  }

  const stop = stopAll([
    isEnabled && deepenStacks(),
    isEnabled &&
      watchProcess(options.captures?.process === false ? undefined : capture, leave, () => [...review.awaited.keys()]),
  ])

  const witness: NodeWitness = {
    ...client,
    captureError: (error, details) =>
      capture(error, { ...manual(details), component: describeComponent(details?.instance, details?.info, error) }),
    koa: () => createKoaMiddleware(scopes, capture, (name, duration) => isTiming && timings.add(name, duration)),
    withScope: (work) => scopes.run(scopes.open(), work),
    requestScope(request, response, route) {
      const scope = openRequestScope(scopes, request, response, () => ({
        route: route?.(),
        // Until something sets it, it is 200 whatever becomes of the request.
        status: response.statusCode === 200 ? undefined : response.statusCode,
      }))
      return (work) => scopes.run(scope, work)
    },
    install(appOrVue) {
      const vue = appOrVue as VueTarget
      const globals = vue.config.globalProperties ?? vue.prototype!
      globals.$witness = witness
      // A server makes an app for each request. Keeping the undo would keep every one of them.
      if (isEnabled) watchVue(vue, capture, handBackToVue)
    },
    async flush() {
      const [isDone] = await Promise.all([client.flush(), timings.flush()])
      return isDone
    },
    async close() {
      isTiming = false
      const [isDone] = await Promise.all([client.close(), timings.flush()])
      // Last, since a caller that does not wait may end the process meanwhile.
      stop()
      return isDone
    },
  }
  return witness
}

/** Vue then does what it does with no handler: it logs the error, or fails the render. */
function handBackToVue(error: unknown): never {
  throw error
}
