import type { AlertContent } from '@vue-witness/protocol'
import { z } from 'zod'
import { channelsOf } from '../../platform/config/alerts.ts'
import type { Context } from '../../platform/context.ts'
import { can, isReadable, type Caller, type Target } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { limitSchema } from '../../platform/http/paging.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { AlertRow } from '../../platform/storage/tables/alerts.ts'
import { storable } from '../../text/clean.ts'
import type { ChannelRunner } from '../channels/runner.ts'
import { isChat, previewIn } from '../chats/index.ts'
import { contentOf } from '../content.ts'
import { compose, type Composed } from '../mail/index.ts'
import { describeChannel } from './channels.ts'
import { countHeld } from './counts.ts'
import { RECORD_COLUMNS, toRecords } from './records.ts'
import { HAS_FAILURE, retryAlert } from './retry.ts'
import { alertDetails, alertList, alertRecord, alertState, channelHealth } from './schemas.ts'

const MAX_LISTED_ALERTS = 200
const ID = /^\d{1,15}$/
/** A preview runs no script and loads nothing. Its links open in a new tab. */
const PREVIEW_POLICY =
  "sandbox allow-same-origin allow-popups allow-popups-to-escape-sandbox; default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"

export function alertRoutes(context: Context, channels: ChannelRunner[]): Route[] {
  const { db, scan } = context.store

  const withId = (id: string) => db.selectFrom('alerts').where('id', '=', ID.test(id) ? Number(id) : 0)

  async function about({ params }: { params: { id: string } }): Promise<Target[]> {
    const row = await withId(params.id).select('project').executeTakeFirst()
    return [{ project: row?.project, unknown: unknownAlert }]
  }

  async function find(id: string, caller: Caller): Promise<{ row: AlertRow; composed: Composed | undefined }> {
    const row = await withId(id).selectAll().executeTakeFirstOrThrow(unknownAlert)
    const content = await contentOf(context.store, row)
    return { row, composed: content && compose(context, seenBy(caller, content), row.uuid, row.created_at) }
  }

  return [
    route({
      method: 'GET',
      path: '/api/alerts',
      access: 'read',
      about: 'handler',
      summary: 'List the alerts that were sent or wait, newest first',
      description: 'An alert of no one project, such as a digest, is only for a caller who reads them all.',
      query: z.object({
        project: z.string().transform(storable).optional(),
        state: alertState.optional(),
        hasFailure: z.literal('true').optional().describe('Only those that have failed, wholly or in one channel'),
        limit: limitSchema(MAX_LISTED_ALERTS),
        cursor: z.string().regex(ID, { error: 'expected the "next" of an earlier answer' }).optional(),
      }),
      response: alertList,
      async handle({ caller, query: { limit, cursor, hasFailure, ...filters } }) {
        const rows = await scan
          .selectFrom('alerts')
          .select(RECORD_COLUMNS)
          .where((eb) => eb.and(filters))
          .where(isReadable(caller))
          .$if(hasFailure !== undefined, (query) => query.where(HAS_FAILURE))
          .$if(cursor !== undefined, (query) => query.where('id', '<', Number(cursor)))
          .orderBy('id', 'desc')
          .limit(limit + 1)
          .execute()
        return {
          alerts: await toRecords(db, rows.slice(0, limit), caller),
          held: await countHeld(scan, filters.project, isReadable(caller)),
          next: rows.length > limit ? String(rows[limit - 1]!.id) : null,
        }
      },
    }),
    route({
      method: 'GET',
      path: '/api/alerts/:id',
      access: 'read',
      about,
      summary: 'Get an alert with its plain text and its chat messages',
      response: alertDetails,
      async handle({ caller, params }) {
        const { row, composed } = await find(params.id, caller)
        const [record] = await toRecords(db, [row], caller)
        const chats = channelsOf(context.config).flatMap(([name, settings]) =>
          composed && isChat(settings) && record!.deliveries.some(({ channel }) => channel === name)
            ? { channel: name, text: previewIn(settings, composed) }
            : [],
        )
        return { ...record!, text: composed?.alert.text ?? null, chats }
      },
    }),
    route({
      method: 'POST',
      path: '/api/alerts/:id/retry',
      access: 'triage',
      about,
      summary: 'Send an alert again, to the channels and recipients that lack it',
      description: 'It changes nothing unless the alert has `canRetry`, so it is safe to repeat.',
      response: alertRecord,
      async handle({ caller, params }) {
        await context.store.write((tx, announce) => retryAlert({ tx, announce, now: context.now() }, Number(params.id)))
        const row = await withId(params.id).select(RECORD_COLUMNS).executeTakeFirstOrThrow(unknownAlert)
        return (await toRecords(db, [row], caller))[0]!
      },
    }),
    route({
      method: 'GET',
      path: '/api/alerts/:id/preview',
      access: 'read',
      about,
      summary: "Show an alert's mail as a page, fit for an iframe",
      responseType: 'text/html',
      async handle({ ctx, caller, params }) {
        const { composed } = await find(params.id, caller)
        if (!composed) throw new HttpError(404, 'unknown_issue', "This alert's issue has expired, so there is no mail.")
        ctx.set({ 'Content-Security-Policy': PREVIEW_POLICY, 'X-Frame-Options': 'SAMEORIGIN' })
        ctx.type = 'html'
        ctx.body = composed.alert.html
      },
    }),
    route({
      method: 'GET',
      path: '/api/channels',
      access: 'admin',
      summary: 'List the channels with their health',
      response: z.object({ channels: z.array(channelHealth) }),
      handle: async () => ({ channels: await Promise.all(channels.map((channel) => describeChannel(db, channel))) }),
    }),
  ]
}

/** Hides a channel's error from all but admins, and the page's side of a server error from those who may not read it. */
function seenBy(caller: Caller, content: AlertContent): AlertContent {
  if (content.type === 'channel-down' && !caller.isAdmin) return { ...content, error: 'An admin can see why.' }
  if (!('pageSide' in content) || !content.pageSide) return content
  return can(caller, 'read', content.pageSide.issue.project) ? content : { ...content, pageSide: undefined }
}

function unknownAlert(): HttpError {
  return new HttpError(404, 'unknown_alert', 'There is no alert with this id. It may have expired.')
}
