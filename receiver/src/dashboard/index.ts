import type { Context, Part } from '../context.ts'
import { createFeed } from './feed.ts'
import { fileRoutes } from './files.ts'
import { projectsRoute } from './projects.ts'

export function createDashboard(context: Context): Part {
  const feed = createFeed(context)
  return { ...feed, routes: [projectsRoute(context), ...feed.routes, ...fileRoutes()] }
}
