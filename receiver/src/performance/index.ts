import type { Context, Part } from '../context.ts'

export function createPerformance(_context: Context): Part {
  return { routes: [] }
}
