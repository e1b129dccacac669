import type { Notice } from '@vue-witness/protocol'
import { codeOf } from '../../platform/storage/outage.ts'
import { DAY, HOUR, MINUTE, toIso } from '../../time/units.ts'
import type { AlertContext } from '../queue/enqueue.ts'
import { isSent, sendNow } from '../send/send-now.ts'
import { audienceOfNotice } from './queue.ts'

/** SQLite reports a used-up file system quota as an I/O error. */
const NO_SPACE_MESSAGES = /^(database or disk is full|disk I\/O error)/
const POSTGRES_DISK_FULL = '53100'
const SHOWN_FOR = HOUR
const RETRY_AFTER = MINUTE

interface FullVolume {
  /** Tells the team if this error says that the database has no space left. */
  onError(error: unknown): void
  /** The notice, if a write has lately failed. */
  notices(): Notice[]
  /** Waits for a send in progress. */
  stop(): Promise<void>
}

/** A database on a full volume can't queue an alert, so this notice is kept in memory and sent directly. */
export function watchForFullVolume(context: AlertContext): FullVolume {
  const { log, now } = context
  let outage: { notice: Notice; lastFailure: number; sendAt: number } | undefined
  let sending: Promise<void> | undefined

  async function send(current: NonNullable<typeof outage>): Promise<void> {
    const { notice } = current
    current.sendAt = Infinity
    log.warn(`${notice.title}. ${notice.text}`)
    const audience = audienceOfNotice(context, notice)
    const [tried] = await sendNow(context, [[audience, { type: 'notice', notice }]], (line) => log.info(line))
    if (!tried!.deliveries.some(isSent)) current.sendAt = now() + RETRY_AFTER
  }

  return {
    onError(error) {
      if (!(error instanceof Error && NO_SPACE_MESSAGES.test(error.message)) && codeOf(error) !== POSTGRES_DISK_FULL)
        return
      if (!outage || outage.lastFailure < now() - DAY) outage = { notice: noticeOf(now()), lastFailure: 0, sendAt: 0 }
      outage.lastFailure = now()
      if (outage.sendAt <= now())
        sending = send(outage).catch((err: unknown) => log.error({ err }, 'could not tell of the full volume'))
    },
    notices: () => (outage && outage.lastFailure > now() - SHOWN_FOR ? [outage.notice] : []),
    stop: async () => sending,
  }
}

function noticeOf(now: number): Notice {
  return {
    kind: 'disk',
    project: null,
    environment: null,
    isRefusing: true,
    title: "The database's disk is full or failing",
    text: 'The database has failed to write, so reports get a 503 and no other alerts can be sent. Free space on its volume, or enlarge it. Then set diskLimit below the size of the volume, so that old data is deleted in time.',
    since: toIso(now),
  }
}
