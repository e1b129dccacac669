import type { Context, Part } from '../context.ts'
import type { Resolver } from '../frames/resolver.ts'
import { adminRoutes } from './admin-routes.ts'
import { expireMaps } from './expire.ts'
import { uploadRoutes } from './upload-routes.ts'

export function createReleases(context: Context, resolver: Resolver): Part {
  return { routes: [...uploadRoutes(context, resolver), ...adminRoutes(context)], expire: () => expireMaps(context) }
}
