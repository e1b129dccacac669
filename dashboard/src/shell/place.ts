import type { RouteLocationNormalized, Router } from 'vue-router'
import { queries } from '../api/queries.ts'
import { lastList } from '../issues/last-list.ts'
import { recall, remember } from './kept.ts'

/** A list's later pages and a lazy page's own requests each start a frame after the answer before them. */
const QUIET_FRAMES = 6
const MAX_FRAMES = 300

const keptAs = ({ fullPath }: RouteLocationNormalized): string => `top ${fullPath}`

/** Takes the reader back to where they were on a page, after Back, a reload, signing in again, or the way back to the list. */
export function keepPlaces(router: Router): void {
  const note = (page: RouteLocationNormalized): void => remember(keptAs(page), scrollY || undefined)
  router.beforeEach((to, from) => void (to.path !== from.path && from.matched.length > 0 && note(from)))
  addEventListener('pagehide', () => note(router.currentRoute.value))
}

export async function placeOf(
  to: RouteLocationNormalized,
  from: RouteLocationNormalized,
  saved: { top: number } | null,
): Promise<{ top: number } | false> {
  if (to.path === from.path) return false
  const isReturn = from.matched.length === 0 || from.path === '/sign-in' || to.fullPath === lastList.value
  const top = saved?.top || (isReturn ? recall(keptAs(to), 0) : 0)
  // The page is too short for that until its data has come.
  for (let frame = 0, quiet = 0; top > 0 && quiet < QUIET_FRAMES && frame < MAX_FRAMES; frame++) {
    await new Promise(requestAnimationFrame)
    quiet = queries.isFetching() > 0 ? 0 : quiet + 1
  }
  return { top }
}
