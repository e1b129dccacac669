import axios from 'axios'
import { UserError } from '../platform/user-error.ts'
import { SECOND } from '../time/units.ts'

const TIMEOUT = 15 * SECOND

/** A running receiver, and a token that may read it. */
export interface Reader {
  endpoint: string
  token: string
}

/** Asking again may help, as while the receiver restarts. */
export class NoAnswer extends UserError {}

export function readerAt(endpoint: string | undefined): Reader {
  const token = process.env.VUE_WITNESS_TOKEN?.trim()
  if (!endpoint) throw new UserError("Give the receiver's address with --endpoint or WITNESS_ENDPOINT.")
  if (!token) throw new UserError('Set VUE_WITNESS_TOKEN to a token with the scope "read".')
  return { endpoint, token }
}

/** Reads a path of the API. `isAnswer` tells its answer from another server's page. */
export async function ask<Answer>(
  { endpoint, token }: Reader,
  path: string,
  isAnswer: (data: Answer) => boolean,
): Promise<Answer> {
  const request = { headers: { authorization: `Bearer ${token}` }, timeout: TIMEOUT, validateStatus: null }
  const { status, data } = await axios.get(endpoint.replace(/\/+$/, '') + path, request).catch((error: Error) => {
    throw new NoAnswer(`Could not reach ${endpoint}: ${error.message || 'no connection'}`)
  })
  if (status === 200 && isAnswer(data)) return data
  const reason = data?.error?.message ?? 'That is not how a receiver answers. Check --endpoint.'
  const advice = status === 401 || status === 403 ? ' VUE_WITNESS_TOKEN needs the scope "read" in this project.' : ''
  throw new (status === 429 || status >= 500 ? NoAnswer : UserError)(
    `${endpoint} answered ${status}: ${reason}${advice}`,
  )
}
