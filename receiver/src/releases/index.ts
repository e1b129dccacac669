import type { Context, Part } from '../context.ts'
import type { Resolver } from '../frames/resolver.ts'

export function createReleases(_context: Context, _resolver: Resolver): Part {
  return { routes: [] }
}
