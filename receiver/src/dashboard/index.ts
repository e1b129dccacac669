import type { Context, Part } from '../context.ts'

export function createDashboard(_context: Context): Part {
  return { routes: [] }
}
