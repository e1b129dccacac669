import { createHash } from 'node:crypto'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import {
  formatBytes,
  MAX_UPLOAD_ARTIFACTS,
  MAX_UPLOAD_FILE_BYTES,
  type ArtifactEntry,
  type ContentKind,
} from '@vue-witness/protocol'
import { HttpError } from '../../platform/http/errors.ts'
import { chunks } from '../../platform/storage/chunks.ts'
import { addContent, type Uploading } from '../../releases/add-content.ts'
import { addArtifacts } from '../../releases/artifacts.ts'
import { missingContents } from '../../releases/contents.ts'
import { MAX_PATH_LENGTH } from '../../releases/schemas.ts'
import { cleanRelease, storable } from '../../text/clean.ts'
import type { Joined } from './chunks.ts'
import { MAX_BUNDLE_BYTES, MAX_MANIFEST_BYTES } from './limits.ts'
import { readManifest, type Pair } from './manifest.ts'
import { inlineMapOf, scriptPath, withSourcesFromRoot } from './restore.ts'
import { BadBundle, openZip, type ReadEntry } from './zip.ts'

const sha256 = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('hex')

export interface AssembleRequest {
  /** The SHA-1 of the whole bundle. */
  checksum: string
  projects: string[]
  version?: string | null | undefined
}

/** Adds a bundle's scripts and maps to each project. Skips those that can't be read, and returns the reasons. */
export async function assemble(uploading: Uploading, file: Joined, request: AssembleRequest): Promise<string[]> {
  await checkSizeAndChecksum(file, request.checksum)
  const read = await openZip(file)
  const manifest = readManifest(await read('manifest.json', MAX_MANIFEST_BYTES))
  const projects = [...new Set(request.projects)]
  const artifacts = new Map<string, ArtifactEntry>()
  const problems: string[] = []
  for (const pair of manifest.pairs) {
    const artifact = await storePair(uploading, projects, read, pair)
    if (typeof artifact === 'string') problems.push(artifact)
    else if (artifact) artifacts.set(`${artifact.debugId} ${artifact.path}`, artifact)
  }

  const release = cleanRelease(request.version || manifest.release)
  for (const project of projects) {
    for (const some of chunks([...artifacts.values()], MAX_UPLOAD_ARTIFACTS)) {
      const { missing } = await addArtifacts(uploading, project, { release, artifacts: some })
      if (missing.length > 0) throw new BadBundle('some of its files were deleted meanwhile, so upload it again')
    }
  }
  return problems
}

async function checkSizeAndChecksum(file: Joined, checksum: string): Promise<void> {
  if (file.size > MAX_BUNDLE_BYTES) throw new BadBundle(`it is over the limit of ${formatBytes(MAX_BUNDLE_BYTES)}`)
  const digest = createHash('sha1')
  for await (const part of file.read(0, file.size)) digest.update(part)
  if (digest.digest('hex') !== checksum) throw new BadBundle('its chunks, joined, do not have its checksum')
}

/** Gives nothing for a script with no map, and the reason for a map or script that can't be read. */
async function storePair(
  uploading: Uploading,
  projects: string[],
  read: ReadEntry,
  pair: Pair,
): Promise<ArtifactEntry | string | void> {
  const { debugId } = pair
  const script = pair.script ? await read(pair.script, MAX_UPLOAD_FILE_BYTES) : Buffer.alloc(0)
  const given = pair.map ? await read(pair.map, MAX_UPLOAD_FILE_BYTES) : inlineMapOf(script)
  if (!given) return
  const map = withSourcesFromRoot(given)
  const artifact: ArtifactEntry = {
    path: storable(scriptPath(pair.path, debugId, map).slice(-MAX_PATH_LENGTH)),
    // Pages of an earlier build still need its map, whatever name and release the next one has.
    outputFolder: debugId,
    debugId,
    scriptHash: sha256(script),
    mapHash: sha256(map),
    hints: { mapFolder: '', paths: {} },
  }

  async function add(project: string, kind: ContentKind, hash: string, bytes: Buffer): Promise<void> {
    await addContent(uploading, project, { kind, hash, size: bytes.length, gzipped: await promisify(gzip)(bytes) })
  }
  try {
    for (const project of projects) {
      const missing = await missingContents(uploading.store.db, project, [artifact])
      if (missing.includes(artifact.mapHash)) await add(project, 'map', artifact.mapHash, map)
      if (missing.includes(artifact.scriptHash)) await add(project, 'script', artifact.scriptHash, script)
    }
  } catch (error) {
    if (error instanceof HttpError && error.status === 422) return `${artifact.path}: ${error.message}`
    throw error
  }
  return artifact
}
