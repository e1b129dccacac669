import { NOTICE_KINDS, type Notice, type NoticeList } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import { can, isReadable } from '../../platform/http/caller.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { LimitTables } from '../../platform/storage/tables/limits.ts'
import { storable } from '../../text/clean.ts'
import { DAY, toIso } from '../../time/units.ts'
import { quotaNotice } from './quota.ts'

const MAX_QUOTA_NOTICES = 20
const QUOTA_SHOWN_FOR = DAY

const noticeList: z.ZodType<NoticeList> = z.object({
  notices: z.array(
    z.object({
      kind: z.enum(NOTICE_KINDS),
      project: z.string().nullable(),
      environment: z.string().nullable(),
      isRefusing: z.boolean(),
      title: z.string(),
      text: z.string(),
      since: z.iso.datetime(),
    }),
  ),
})

export function noticesRoute({ store: { db }, now }: Context, unstored: () => Notice[]): Route {
  return route({
    method: 'GET',
    path: '/api/notices',
    access: 'read',
    about: 'handler',
    summary: 'List the limits that have lately been reached',
    query: z.object({ project: z.string().transform(storable).optional() }),
    response: noticeList,
    async handle({ caller, query: { project } }) {
      const raised = await db
        .selectFrom('notices')
        .selectAll()
        .where('shown_until', '>', now())
        .orderBy('is_refusing', 'desc')
        .orderBy('first_at', 'desc')
        .execute()
      const isWanted = ({ project: owner }: Notice): boolean =>
        owner === null || (owner === (project ?? owner) && can(caller, 'read', owner))
      const refusals = await db
        .selectFrom('quota_refusals')
        .selectAll()
        .where((eb) => eb.and({ project }))
        .where(isReadable(caller))
        .where('last_at', '>', now() - QUOTA_SHOWN_FOR)
        .orderBy('count', 'desc')
        .limit(MAX_QUOTA_NOTICES)
        .execute()
      return {
        notices: [
          ...unstored(),
          ...raised.map(toNotice).filter(isWanted),
          ...refusals.map((row) => quotaNotice({ ...row, environment: row.environment || null, since: row.first_at })),
        ],
      }
    },
  })
}

function toNotice({ kind, project, environment, is_refusing, title, text, first_at }: LimitTables['notices']): Notice {
  return { kind, project, environment, isRefusing: is_refusing === 1, title, text, since: toIso(first_at) }
}
