import { formatBytes } from '@vue-witness/protocol'
import { DEFAULT_DISK_LIMIT } from '../../platform/config/disk.ts'
import type { NewNotice } from '../../platform/notices.ts'
import type { Dialect } from '../../platform/storage/store.ts'
import { DAY, SECOND } from '../../time/units.ts'

/** A notice is raised again this often while its cause lasts, which keeps it in the dashboard. */
export const RAISE_INTERVAL = 10 * SECOND

const COMMON = {
  kind: 'disk',
  project: null,
  environment: null,
  isRefusing: false,
  shownFor: 3 * RAISE_INTERVAL,
} as const

export function raisedLimitNotice(limit: number): NewNotice {
  return {
    ...COMMON,
    title: `The disk limit is set to ${formatBytes(limit)}`,
    text: `The data was already too large for the default limit of ${formatBytes(DEFAULT_DISK_LIMIT)}, so it has been given twice its size, and nothing was deleted. Check that the disk has this much room, or choose a limit with the setting diskLimit.`,
    shownFor: 30 * DAY,
  }
}

export function deletingNotice(limit: number): NewNotice {
  return {
    ...COMMON,
    title: `The data is near its disk limit of ${formatBytes(limit)}`,
    text: "Unused maps are deleted to make room, and then the least useful samples of reports. Production's issues keep their exact counts, and its maps in use stay. To keep more, raise the setting diskLimit.",
    shownFor: 7 * DAY,
    // A busy receiver deletes all the time.
    quietFor: 30 * DAY,
  }
}

export function refusingNotice(limit: number, isFull: boolean, dialect: Dialect): NewNotice {
  const refused = isFull
    ? 'All reports and timings get a 503.'
    : "The largest projects get a 503 for new issues, uploads and reports from outside production. Production's known issues are still counted."
  const vacuum = dialect === 'postgres' ? " PostgreSQL's files shrink only with VACUUM FULL." : ''
  return {
    ...COMMON,
    isRefusing: true,
    title: `The disk limit of ${formatBytes(limit)} is refusing ${isFull ? 'all reports' : 'new issues'}`,
    text: `Deleting can't make room fast enough, or at all. ${refused} Raise the setting diskLimit, lower retentionDays, or delete releases.${vacuum}`,
  }
}

export function lowVolumeNotice(freeBytes: number): NewNotice {
  return {
    ...COMMON,
    title: "The database's disk is nearly full",
    text: `The volume of the data folder has ${formatBytes(freeBytes)} left, and reports will be refused once that is used. Free space on it, or enlarge it. Set diskLimit below the size of the volume, so that old data is deleted in time.`,
  }
}
