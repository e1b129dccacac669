/** In bytes. */
export interface Usage {
  /** What the data needs. Deleting lowers it. */
  used: number
  /** What it takes on disk and can't be counted on for new data. Never less than `used`. */
  taken: number
}

export interface Gauge {
  /** The part of the limit that is set aside for the database's own needs. */
  reserved: number
  /** What is slow to measure may be some seconds old, unless `isFresh`, and is only guessed below `harmless` bytes. */
  measure(harmless: number, isFresh?: boolean): Promise<Usage>
  /** Makes the space of deleted rows free for new ones, where that is not so at once. */
  reclaim?(): Promise<void>
}

/** What happens at each share of the room. The gaps take in what arrives between two measurements. */
export const MARKS = {
  /** Trimming goes down to here, with what is hardly missed… */
  roomy: 0.7,
  /** …and only down to here, with the rest. */
  tight: 0.78,
  trim: 0.8,
  /** No new issues from those who have the most. */
  crowded: 0.85,
  /** No reports from outside production. Known issues gain rows too, and not all of those can be trimmed. */
  reserved: 0.87,
  /** No new issues. */
  packed: 0.9,
  /** No reports or timings. The rest is for maps. */
  full: 0.95,
}

/** Files that are this near the limit after a vacuum take no new issues until they are made smaller. */
const LARGEST_FILES = 0.98

/**
 * The share of the room that decides on refusals; the arguments are shares too. Files may be large and still have
 * space inside, so they count once they have grown by half of what was left when that space was last reclaimed.
 */
export function pressureOf(used: number, files: number, filesWhenReclaimed: number): number {
  if (files >= 1) return Math.max(used, MARKS.full)
  const halfway = (Math.max(filesWhenReclaimed, MARKS.trim) + LARGEST_FILES) / 2
  return files >= Math.min(halfway, LARGEST_FILES) ? Math.max(used, MARKS.packed) : used
}
