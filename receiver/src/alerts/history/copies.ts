import type { Context } from '../../platform/context.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import type { Announce, Db } from '../../platform/storage/store.ts'
import { dropLines } from '../channels/file.ts'
import { deleteMailFiles, deleteUnlistedMailFiles } from '../channels/mail-files.ts'
import type { ChannelRunner } from '../channels/runner.ts'

/** The copies of alerts on this receiver's own disk: mail files, and the lines of `file` channels. */
export interface Copies {
  /** Removes the copies that any receiver has withdrawn since the last call. */
  catchUp(): Promise<void>
  /**
   * Like `catchUp`, and also removes the project's mail files whose alerts are gone, and the lines that `isUnwanted`
   * picks.
   */
  purge(project: string, isUnwanted: (line: string) => boolean): Promise<void>
}

/** Has every receiver remove its copies of these alerts. */
export async function withdraw(tx: Db, uuids: string[], now: number, announce: Announce): Promise<void> {
  await insertRows(
    tx,
    'withdrawals',
    uuids.map((alert_uuid) => ({ alert_uuid, project: null, created_at: now })),
  )
  announce({ type: 'alerts' })
}

export function createCopies({ store, config, now }: Context, channels: ChannelRunner[]): Copies {
  let caughtUpTo = 0

  async function remove(isUnwanted?: (line: string) => boolean): Promise<void> {
    const rows = await store.db
      .selectFrom('withdrawals')
      .selectAll()
      .where('id', '>', caughtUpTo)
      .orderBy('id')
      .execute()
    const last = rows.at(-1)
    if (!last && !isUnwanted) return
    const withdrawn = new Set(rows.flatMap((row) => row.alert_uuid ?? []))
    await deleteMailFiles(config.dataDir, [...withdrawn])

    // Mail files are MIME-encoded and can't be searched, so every one whose alert is gone from the database is deleted.
    const purged = rows.filter((row) => row.alert_uuid === null).map((row) => row.project)
    if (purged.length > 0)
      await deleteUnlistedMailFiles(config.dataDir, purged, async () => {
        const listed = await store.scan.selectFrom('alerts').select('uuid').execute()
        return listed.map(({ uuid }) => uuid)
      })
    const shouldDrop = (line: string): boolean => withdrawn.has(idOf(line)) || !!isUnwanted?.(line)
    for (const channel of channels)
      if (channel.type === 'file') await channel.runExclusive(() => dropLines(channel.target, shouldDrop))
    caughtUpTo = Math.max(caughtUpTo, last?.id ?? 0)
  }

  return {
    catchUp: () => remove(),
    async purge(project, isUnwanted) {
      await store.write(async (tx, announce) => {
        await tx.insertInto('withdrawals').values({ project, created_at: now() }).execute()
        announce({ type: 'alerts' })
      })
      await remove(isUnwanted)
    },
  }
}

function idOf(line: string): string {
  return /^\{"id":"([\w-]+)"/.exec(line)?.[1] ?? ''
}
