import type { Resolver } from '../analysis/frames/resolve-stack.ts'
import type { Accept } from '../intake/accept.ts'
import type { VisitCounter } from '../intake/visits/index.ts'
import type { Context } from '../platform/context.ts'
import type { Part } from '../platform/part.ts'
import type { CheckDiskSpace } from '../releases/add-content.ts'
import { eventRoutes } from './events/routes.ts'
import { expireChunks } from './maps/chunks.ts'
import { releaseRoutes } from './maps/release-routes.ts'
import { mapRoutes } from './maps/routes.ts'

interface Dependencies {
  accept: Accept
  visits: VisitCounter
  resolver: Resolver
  checkDiskSpace: CheckDiskSpace
}

/** The routes for Sentry's SDKs and build tools, which turn what those send into ordinary reports, visits and uploads. */
export function createSentry(context: Context, { accept, visits, resolver, checkDiskSpace }: Dependencies): Part {
  return {
    routes: [
      ...eventRoutes(context, accept, visits),
      ...mapRoutes({ ...context, resolver, checkDiskSpace }),
      ...releaseRoutes(context),
    ],
    expire: () => expireChunks(context),
  }
}
