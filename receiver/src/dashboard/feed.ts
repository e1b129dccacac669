import type { ServerResponse } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import { FEED_HEARTBEAT_SECONDS, type FeedEvents } from '@vue-witness/protocol'
import type { Context } from '../platform/context.ts'
import type { Caller } from '../platform/http/caller.ts'
import { route } from '../platform/http/route.ts'
import type { Part } from '../platform/part.ts'
import { repeat } from '../time/repeat.ts'
import { HOUR, MINUTE, SECOND } from '../time/units.ts'
import {
  addSignal,
  eventsOf,
  fillInProjects,
  noUpdates,
  readAlertVersions,
  type AlertVersions,
  type Updates,
} from './feed-updates.ts'

/** Signals are batched for this long, so that a burst of reports makes only a few events a second. */
const GATHER_TIME = 150
const STREAM_LIFETIME = 10 * MINUTE
const MAX_UNREAD_BYTES = 262_144

interface Reader {
  stream: ServerResponse
  endsAt: number
  caller: Caller
  identify(): Promise<Caller | undefined>
  /** Their projects, unless they read all. */
  only: string[] | undefined
  /** The versions at the last event. Kept only for a reader of some projects. */
  alertVersions: AlertVersions | undefined
}

export function createFeed({ store, log, now }: Context): Part {
  const readers = new Set<Reader>()
  let pending = noUpdates()
  let isAccessCheckDue = false
  let gathering: NodeJS.Timeout | undefined
  let isClosed = false

  function end(reader: Reader): void {
    readers.delete(reader)
    reader.stream.end()
  }

  function send(reader: Reader, events: Partial<FeedEvents>): void {
    if (!readers.has(reader)) return
    if (now() >= reader.endsAt) return end(reader)
    if (reader.stream.writableLength > MAX_UNREAD_BYTES) return void reader.stream.destroy()
    for (const [name, data] of Object.entries(events))
      reader.stream.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`)
  }

  /**
   * Ends the stream of each reader whose permissions have changed. The dashboard then reconnects and reloads its data.
   */
  async function checkAccess(): Promise<void> {
    for (const reader of [...readers].filter(({ caller }) => caller.proof !== 'admin token')) {
      const current = await reader.identify().catch(() => undefined)
      if (!isDeepStrictEqual(current, reader.caller)) end(reader)
    }
  }

  async function sendToLimitedReaders(limited: Reader[], updates: Updates): Promise<void> {
    await fillInProjects(store.db, updates)
    const versions = updates.alerts ? await readAlertVersions(store.scan) : undefined
    for (const reader of limited) {
      const alerts =
        !!versions && reader.only!.some((project) => versions.get(project) !== reader.alertVersions!.get(project))
      reader.alertVersions = versions ?? reader.alertVersions
      send(reader, eventsOf({ ...updates, alerts }, reader.only))
    }
  }

  async function flush(): Promise<void> {
    const [updates, mustCheck] = [pending, isAccessCheckDue]
    pending = noUpdates()
    isAccessCheckDue = false
    if (mustCheck) await checkAccess()
    for (const reader of readers) if (!reader.only) send(reader, eventsOf(updates))
    const limited = [...readers].filter(({ only }) => only)
    // If this fails, end their streams, so that they reconnect and reload.
    if (limited.length > 0) await sendToLimitedReaders(limited, updates).catch(() => limited.forEach(end))
  }

  // `repeat` keeps flushes from overlapping. Signals and heartbeats wake it, so its interval does not matter.
  const flushing = repeat(HOUR, flush, (error) => log.warn({ err: error }, 'the live feed failed'))

  function flushSoon(): void {
    gathering ??= setTimeout(() => {
      gathering = undefined
      flushing.wake()
    }, GATHER_TIME)
  }

  const unsubscribe = store.subscribe((signal) => {
    if (readers.size === 0) return
    isAccessCheckDue ||= signal.type === 'access'
    addSignal(pending, signal)
    flushSoon()
  })

  const heartbeat = setInterval(() => {
    for (const reader of readers) send(reader, { heartbeat: {} })
    // Check access on each heartbeat too: signals can be lost, and there is none for an expired token.
    isAccessCheckDue = true
    flushing.wake()
  }, FEED_HEARTBEAT_SECONDS * SECOND).unref()

  const feed = route({
    method: 'GET',
    path: '/api/feed',
    access: 'read',
    about: 'handler',
    summary: "Follow the changes in the caller's projects, as server-sent events",
    description:
      'The events are `issues` (with the `ids` that changed), `maps`, `visits`, `timings`, `alerts`, `access` and `heartbeat`.',
    responseType: 'text/event-stream',
    async handle({ ctx, caller, identify }) {
      const { res: stream } = ctx
      const only = caller.scopes.read === 'all' ? undefined : (caller.scopes.read ?? [])
      const alertVersions = only && (await readAlertVersions(store.scan))
      const reader = { stream, endsAt: now() + STREAM_LIFETIME, caller, identify, only, alertVersions }
      ctx.respond = false
      stream.writeHead(200, {
        'Content-Type': 'text/event-stream',
        // Proxies would otherwise hold events back, to buffer or to compress them.
        'Cache-Control': 'no-store, no-transform',
        'X-Accel-Buffering': 'no',
      })
      if (ctx.method === 'HEAD' || isClosed || !ctx.writable) return end(reader)
      stream.write(`retry: ${SECOND}\n\n`)
      readers.add(reader)
      stream.on('close', () => readers.delete(reader))
    },
  })

  return {
    routes: [feed],
    async close() {
      isClosed = true
      unsubscribe()
      clearInterval(heartbeat)
      clearTimeout(gathering)
      readers.forEach(end)
      await flushing.stop()
    },
  }
}
