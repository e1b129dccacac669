import type { AlertContent, IssueAlert } from '@vue-witness/protocol'
import type { Changes } from '../../issues/change/index.ts'
import { findCause } from '../../issues/reproduction/cause.ts'
import { awaitsRecording } from '../../issues/reproduction/recordings.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { AlertReason, AlertRow } from '../../platform/storage/tables/alerts.ts'
import { SECOND } from '../../time/units.ts'
import { contentOf, isStillRelevant } from '../content.ts'
import { compose } from '../mail/index.ts'
import { audienceOfAssignee } from '../queue/assignees.ts'
import type { AlertContext } from '../queue/enqueue.ts'
import { isFaultAlert, markTold } from '../queue/told.ts'
import { isSilent, type Audience } from '../rules.ts'
import { healthOf } from './channel-health.ts'
import type { PreparedAlert, DeliveryResult } from './deliver.ts'
import { joinSides, type Joined } from './two-sides.ts'

/** How often an alert looks for the other side of its request, or for its recording. */
const LOOK_AGAIN_AFTER = SECOND / 2
/** A page sends its recording once it has had the receipt, and has read its own scripts. */
const WAIT_FOR_RECORDING = 5 * SECOND

/** Writes a claimed alert's mail, unless it must wait, or there is no longer a reason to send it. */
export async function prepareAlert(
  context: AlertContext,
  changes: Changes,
  row: AlertRow,
): Promise<PreparedAlert | DeliveryResult> {
  const { db } = context.store
  const needless = (reason: AlertReason): DeliveryResult => ({
    state: row.sent_at === null ? 'cancelled' : 'sent',
    reason,
  })
  const content = await contentOf(context.store, row)
  if (!content) return needless('expired')
  const audience = await audienceOf(context, row, content)
  if ('issue' in content && !content.assignment && !isStillRelevant(content.type, content.issue))
    return needless(content.issue.noise ? 'noise' : content.issue.status === 'ignored' ? 'ignored' : 'resolved')
  if (isSilent(audience)) return needless('silenced')
  if (content.type === 'channel-down' && (await isOver(db, content.channel, audience))) return needless('recovered')

  // Once a channel has taken an alert, its content is settled.
  const isOpen = 'issue' in content && !row.content && isFaultAlert(row.type)
  if (isOpen && context.now() - row.created_at < WAIT_FOR_RECORDING && (await awaitsRecording(db, content)))
    return { due_at: context.now() + LOOK_AGAIN_AFTER, reason: 'recording' }
  const whole = isOpen ? await complete(context, changes, content, row.created_at) : content
  if (whole === 'waits') return { due_at: context.now() + LOOK_AGAIN_AFTER, reason: 'other-side' }
  if (whole === 'is told by the server') {
    if (isOpen) await context.store.write((tx) => markTold(tx, content, row.created_at))
    return needless('told-by-server')
  }
  const outgoing = { ...compose(context, whole, row.uuid, row.created_at), to: audience.to }
  const earlier = await db.selectFrom('deliveries').selectAll().where('alert_id', '=', row.id).execute()
  return { row, content: whole, audience, outgoing, earlier }
}

async function audienceOf(context: AlertContext, row: AlertRow, content: AlertContent): Promise<Audience> {
  if (!('issue' in content) || content.type === 'test') return JSON.parse(row.audience!)
  return row.type === 'assignee' ? audienceOfAssignee(context, row, content.issue) : context.rules(content.issue)
}

async function complete(context: AlertContext, changes: Changes, alert: IssueAlert, queuedAt: number): Promise<Joined> {
  const [joined, { change, propMismatch, cameFrom, reproduction }] = await Promise.all([
    joinSides(context, alert, queuedAt),
    findCause(context.store.scan, changes, alert.issue),
  ])
  if (typeof joined === 'string') return joined
  return {
    ...joined,
    ...(change && { change }),
    ...(propMismatch && { propMismatch }),
    ...(cameFrom && { cameFrom }),
    ...(!reproduction.reason && { hasTest: true }),
  }
}

// A `channel-down` alert is dropped once the channel is up again. One about a refused alert, which goes to that channel
// too, is kept.
async function isOver(db: Db, channel: string, audience: Audience): Promise<boolean> {
  return !audience.channels?.includes(channel) && (await healthOf(db, channel)).down_since === null
}
