import { DASHBOARD_HEADER, type ApiError } from '@vue-witness/protocol'
import { inPlainWords } from './plain-words.ts'

const TIMEOUT_MS = 30_000

type Query = Record<string, string | string[] | number | null | undefined>

let whenSignedOut: (() => void) | undefined

/** The listener is called for each answer that asks for a token. */
export function onSignedOut(listener: () => void): void {
  whenSignedOut = listener
}

/** `status` is 0 when there was no answer. */
export class ApiFailure extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message)
  }
}

/** Relative to the page, so that it holds under a proxy's prefix. Empty parameters are left out. */
export function apiUrl(segments: (string | number)[], query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value == null || value === '' ? [] : [value].flat().map((each) => [name, `${each}`]),
  )
  const path = ['api', ...segments].map(encodeURIComponent).join('/')
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path
}

/** Whatever goes wrong, it throws an `ApiFailure` with a message to show. */
export async function request<Answer>(
  method: string,
  url: string,
  body?: unknown,
  timeoutMs = TIMEOUT_MS,
): Promise<Answer> {
  const response = await fetch(url, {
    method,
    headers: { [DASHBOARD_HEADER]: 'dashboard', 'Content-Type': 'application/json' },
    body: body === undefined ? undefined : JSON.stringify(body),
    signal: AbortSignal.timeout(timeoutMs),
  }).catch(() => {
    throw new ApiFailure(
      0,
      'unreachable',
      'The receiver did not answer. Check that it is running, and your connection.',
    )
  })
  if (response.status === 204) return undefined as Answer
  if (response.status === 401) whenSignedOut?.()
  const answer: unknown = await response.json().catch(() => undefined)
  if (response.ok && answer !== undefined) return answer as Answer
  const { code, message } = (answer as Partial<ApiError> | undefined)?.error ?? {
    code: 'unreadable',
    message: `An answer with status ${response.status} came, but not from the receiver. Check the proxy in front of it.`,
  }
  throw new ApiFailure(response.status, code, code.startsWith('invalid_') ? inPlainWords(message) : message)
}
