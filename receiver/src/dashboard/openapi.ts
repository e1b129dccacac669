import type { Route } from '../http/route.ts'

export function openApiRoutes(_described: Route[]): Route[] {
  return []
}
