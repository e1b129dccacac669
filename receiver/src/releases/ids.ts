import { HttpError } from '../platform/http/errors.ts'

export function parseReleaseId(id: string): number {
  return /^\d{1,15}$/.test(id) ? Number(id) : refuseRelease(id)
}

export function refuseRelease(id: string): never {
  const message = `There is no release with the id "${id}". The list of releases gives the ids.`
  throw new HttpError(404, 'unknown_release', message)
}
