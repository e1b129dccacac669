export interface Invocation {
  /** Keeps the host from freezing the process until the work is done. */
  waitUntil?(work: Promise<unknown>): void
}

const VERCEL: unique symbol = Symbol.for('@vercel/request-context')

interface Hosts {
  [VERCEL]?: { get?(): Invocation | undefined }
  Netlify?: { context?: Invocation | null }
}

/** The call of a Vercel or Netlify function that the running code belongs to. */
export function currentInvocation(): Invocation | undefined {
  const hosts = globalThis as Hosts
  return hosts[VERCEL]?.get?.() ?? hosts.Netlify?.context ?? undefined
}

/** Has the host wait for the report that is being made. It joins the queue later in this turn. */
export function waitForReport(invocation: Invocation | undefined, flush: () => Promise<unknown>): void {
  invocation?.waitUntil?.(Promise.resolve().then(flush))
}
