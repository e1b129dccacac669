import { Readable } from 'node:stream'
import { formatBytes } from '@vue-witness/protocol'
import type { Entry, ZipFile } from 'yauzl'
import { isOutage } from '../../platform/storage/outage.ts'
import type { Joined } from './chunks.ts'
import { MAX_BUNDLE_ENTRIES, MAX_UNPACKED_BYTES } from './limits.ts'

/** `SYSB` and a version stand before the zip. */
const PREFIX_BYTES = 8

/** Its message completes "The bundle can't be read: ". */
export class BadBundle extends Error {}

/** Gives an entry's bytes, unless they are more than `limit`. Names only ever serve as keys, and never as paths. */
export type ReadEntry = (name: string, limit: number) => Promise<Buffer>

export async function openZip(file: Joined): Promise<ReadEntry> {
  // Sentry's tools count the zip's offsets from the start of the prefix. In an ordinary zip with the prefix prepended,
  // they count from its end.
  const { zip, entries } = await listEntries(file, 0)
    .catch((error: unknown) => listEntries(file, PREFIX_BYTES).catch(() => Promise.reject(error)))
    .catch(throwAsBadBundle)
  let room = MAX_UNPACKED_BYTES

  return async (name, limit) => {
    const entry = entries.get(name)
    if (!entry) throw new BadBundle(`it has no ${name}`)
    // An entry that unpacks to more than it has declared fails as it is read.
    const size = entry.uncompressedSize
    if (size > limit) throw new BadBundle(`${name} is over the limit of ${formatBytes(limit)}`)
    if ((room -= size) < 0) throw new BadBundle(`it unpacks to more than ${formatBytes(MAX_UNPACKED_BYTES)}`)
    return readWhole(zip, entry).catch(throwAsBadBundle)
  }
}

async function listEntries(file: Joined, skipped: number): Promise<{ zip: ZipFile; entries: Map<string, Entry> }> {
  const { default: yauzl } = await import('yauzl')
  const reader = new (class extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(file.read(skipped + start, skipped + end), { objectMode: false })
    }
  })()
  const options = { autoClose: false, decodeStrings: false }
  const zip = await yauzl.fromRandomAccessReaderPromise(reader, Math.max(0, file.size - skipped), options)
  if (zip.entryCount > MAX_BUNDLE_ENTRIES) throw new Error(`it has more than ${MAX_BUNDLE_ENTRIES} files`)
  const entries = new Map<string, Entry>()
  for await (const entry of zip.eachEntry()) entries.set(entry.fileNameRaw.toString(), entry)
  return { zip, entries }
}

async function readWhole(zip: ZipFile, entry: Entry): Promise<Buffer> {
  const bytes = Buffer.alloc(entry.uncompressedSize)
  let length = 0
  for await (const part of await zip.openReadStreamPromise(entry)) length += (part as Buffer).copy(bytes, length)
  return bytes
}

function throwAsBadBundle(error: Error): never {
  throw isOutage(error) ? error : new BadBundle(error.message, { cause: error })
}
