import { formatBytes } from '@vue-witness/protocol'
import { z } from 'zod'

export const DEFAULT_DISK_LIMIT = 5e9
/** The limit must be well above the size of SQLite's log and of one group of reports. */
const LEAST_DISK_LIMIT = 200e6
const UNITS: Record<string, number> = { '': 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12 }

const error = 'must be a size in MB, GB or TB, such as "5 GB", or 0 for no limit'

function toBytes(size: string | number): number {
  const [, amount, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]*)\s*$/i.exec(String(size)) ?? []
  return Math.round(Number(amount) * (UNITS[unit.toLowerCase()] ?? NaN))
}

/** In bytes. It has no default here, since the default yields to data that is already larger. */
export const diskLimit = z
  .union([z.string(), z.number()], { error })
  .transform(toBytes)
  .pipe(
    z.number({ error }).refine((bytes) => bytes === 0 || bytes >= LEAST_DISK_LIMIT, {
      error: `must be ${formatBytes(LEAST_DISK_LIMIT)} or more, with its unit, such as "5 GB"; or 0 for no limit`,
    }),
  )
  .optional()
