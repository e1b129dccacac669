import { setTimeout as pause } from 'node:timers/promises'
import type { Edit, KeptAlerts } from '../../issues/erasure/kept-alerts.ts'
import type { Context } from '../../platform/context.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { containsAny } from '../../platform/storage/contains.ts'
import { Outage } from '../../platform/storage/outage.ts'
import { idsOf, inSteps, type Progress } from '../../platform/storage/steps.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import type { IssueRow } from '../../platform/storage/tables/issues.ts'
import { SECOND } from '../../time/units.ts'
import { issueSubject, subjectOf } from '../mail/subject.ts'
import { withdraw, type Copies } from './copies.ts'

const ALERTS_PER_PIECE = 5
const DELETED_PER_PIECE = 50
const LONGEST_WAIT_FOR_SENDS = 25 * SECOND
const SEND_POLL_INTERVAL = SECOND / 20

export function keptAlerts(context: Context, copies: Copies): KeptAlerts {
  return {
    deleteOf: (tx, issueId, announce) => deleteAlertsOf(tx, issueId, context.now(), announce),
    rename,
    rewrite: (searchTexts, edit) => rewriteAlerts(context, searchTexts, edit),
    awaitSends: () => awaitSends(context),
    purgeCopies: copies.purge,
  }
}

async function rewriteAlerts(context: Context, searchTexts: string[], edit: Edit): Promise<(string | null)[]> {
  const { store, now } = context
  const found = await store.scan
    .selectFrom('alerts')
    .select('id')
    .where(containsAny(store.dialect, 'content', searchTexts))
    .execute()
  const changed: (string | null)[] = []
  await inSteps(context, chunks(idsOf(found), ALERTS_PER_PIECE), async (tx, ids, announce) => {
    for (const row of await tx
      .selectFrom('alerts')
      .select(['id', 'uuid', 'project', 'content'])
      .where('id', 'in', ids)
      .execute()) {
      const edited = edit(JSON.parse(row.content!))
      const content = JSON.stringify(edited)
      if (content === row.content) continue
      await tx
        .updateTable('alerts')
        .set({ content, subject: subjectOf(edited) })
        .where('id', '=', row.id)
        .execute()
      await withdraw(tx, [row.uuid], now(), announce)
      changed.push(row.project)
    }
  })
  return changed
}

/**
 * An unsent alert stores only its subject. The full subject, with its tags, is written again when the alert is sent.
 */
async function rename(tx: Db, issue: IssueRow): Promise<void> {
  await tx
    .updateTable('alerts')
    .set({ subject: issueSubject('new', issue) })
    .where('issue_id', '=', issue.id)
    .where('content', 'is', null)
    .execute()
}

async function deleteAlertsOf(tx: Db, issueId: number, now: number, announce: Announce): Promise<Progress> {
  const some = tx.selectFrom('alerts').select('id').where('issue_id', '=', issueId).limit(DELETED_PER_PIECE)
  const deleted = await tx.deleteFrom('alerts').where('id', 'in', some).returning('uuid').execute()
  await withdraw(
    tx,
    deleted.map(({ uuid }) => uuid),
    now,
    announce,
  )
  if (deleted.length === DELETED_PER_PIECE) return 'more'
}

async function awaitSends({ store, stopping }: Context): Promise<void> {
  // Every round of attempts changes the state or `due_at`, so an id with its `due_at` identifies one round.
  async function readInFlight(): Promise<string[]> {
    const rows = await store.db
      .selectFrom('alerts')
      .select(['id', 'due_at'])
      .where('state', '=', 'waiting')
      .where('sender', 'is not', null)
      .execute()
    return rows.map(({ id, due_at }) => `${id} ${due_at}`)
  }

  const deadline = performance.now() + LONGEST_WAIT_FOR_SENDS
  for (let awaited = await readInFlight(); awaited.length > 0 && !stopping?.aborted;) {
    if (performance.now() > deadline) throw new Outage('A channel is taking long over an alert')
    await pause(SEND_POLL_INTERVAL)
    const still = new Set(await readInFlight())
    awaited = awaited.filter((round) => still.has(round))
  }
}
