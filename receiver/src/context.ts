import type { Logger } from 'pino'
import type { Config } from './config/schema.ts'
import type { Route } from './http/route.ts'
import type { Store } from './storage/store.ts'

/** What every part of the receiver is given. */
export interface Context {
  config: Config
  store: Store
  log: Logger
  /** Milliseconds since the epoch. */
  now(): number
  /** The dashboard's address, with no trailing slash. */
  publicUrl(): string
  /** Logs an unexpected error, and records it as an issue of the receiver's own project. */
  fail(error: unknown): void
}

/** One area of the receiver: its routes and its background work. */
export interface Part {
  routes: Route[]
  /** Called once the receiver listens. */
  start?(): void
  /** Deletes what has outlived its retention. Called at start, then hourly. */
  expire?(): Promise<void>
  /** Ends timers and endless responses, and waits for background work. Requests may still be finishing. */
  close?(): Promise<void>
}
