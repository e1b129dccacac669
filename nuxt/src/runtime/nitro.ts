import { createWitness, type NodeWitnessOptions } from '@vue-witness/plugin/node'
import { waitForReport } from '../../../plugin/src/node/serverless.ts'
import { isAnswer } from './errors.ts'
import { mendH3Report } from './h3-errors.ts'
import { scopeNitro2, type Nitro2App } from './nitro2.ts'
import { scopeNitro3, type Nitro3App } from './nitro3.ts'
import { watchRender } from './render.ts'
import { createRequests } from './requests.ts'
import type { NitroHooks, Settings, WitnessServerConfig } from './types.ts'
import { createGuard } from './guard.ts'
import { visitorOf } from './upstream.ts'
import { offerServer } from './use-witness.ts'

/** Nitro's tags for what the client sees by itself, also under presets that don't listen to the process. */
const OF_THE_PROCESS = ['unhandledRejection', 'uncaughtException', 'plugin']

type NitroApp = (Nitro2App | Nitro3App) & { hooks: NitroHooks }

/** Starts the Node client. */
export function watchNitro(nitroApp: NitroApp, settings: Settings, config: WitnessServerConfig): void {
  const guard = createGuard()

  const beforeSend: NodeWitnessOptions['beforeSend'] = (report, thrown) => {
    if (report.capture === 'rejection' && report.level !== 'fatal' && isAnswer(thrown)) return null
    mendH3Report(report, thrown)
    if (report.capture === 'upstream') guard(() => (report.visit = visitorOf(requests.current()!.req)))
    // With no scopes, these are of whichever visitor came last.
    if (guard.hasFailed()) Object.assign(report, { user: undefined, tags: {}, breadcrumbs: [] })
    guard(() => waitForReport(requests.current()?.invocation(), witness.flush))
    return config.beforeSend?.(report, thrown)
  }

  const witness = createWitness({ ...config, ...settings, beforeSend })
  if (!settings.enabled || !settings.endpoint) return offerServer({ witness })

  const requests = createRequests(witness)
  guard(() => {
    if ('h3App' in nitroApp) scopeNitro2(nitroApp, requests, guard)
    else scopeNitro3(nitroApp, requests, guard)
  })
  guard(() =>
    nitroApp.hooks.hook('error', (error, { tags = [] } = {}) => {
      if (!tags.some((tag) => OF_THE_PROCESS.includes(tag))) requests.report(error, { capture: 'server' })
    }),
  )
  offerServer({ witness, watchRender: (nuxtApp) => guard(() => watchRender(nuxtApp, requests, guard)) })
}
