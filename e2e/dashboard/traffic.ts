import { randomUUID } from 'node:crypto'

export async function visit(receiver, release, count, rest = {}) {
  const message = { release, first: true, routes: ['/cart'], ...rest }
  await Promise.all(
    Array.from({ length: count }, () => receiver.request('POST', '/api/projects/default/visits', message)),
  )
}

/** Each report fails one of the release's visits. */
export function fail(receiver, release, message, count = 1) {
  const route = { pattern: '/cart', fullPath: '/cart' }
  return receiver.send(Array.from({ length: count }, () => ({ release, message, route, visit: randomUUID() })))
}
