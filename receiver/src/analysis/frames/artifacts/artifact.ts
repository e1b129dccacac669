import type { ArtifactEntry } from '@vue-witness/protocol'

/** Where a report comes from, which decides the maps that apply to it. */
export interface Scope {
  project: string
  environment: string
  release: string | null
  /** By each script's URL. */
  debugIds?: Record<string, string> | undefined
}

export interface Artifact extends ArtifactEntry {
  /** The database id, if it is stored. */
  id?: number
  /** `null` serves every environment. */
  environment: string | null
  release: string | null
}

/** A file with no hash in its name has an artifact in every release. Beyond this many, only the likely ones are read. */
export const MANY_NAMESAKES = 30

export interface ArtifactSource {
  /** The project's artifacts with this file name (no folder, no query), in any environment and release, newest first. */
  named(project: string, fileName: string): Promise<Artifact[]>
  /**
   * Needed if `named` stops at `MANY_NAMESAKES`. `own` has all artifacts with this file name in the scope's release,
   * and `latest` up to `MANY_NAMESAKES` from the scope's latest uploads.
   */
  namedIn?(scope: Scope, fileName: string): Promise<Record<'own' | 'latest', Artifact[]>>
  /** The project's newest artifact with this debug ID, in any environment and release, if it has one. */
  withDebugId?(project: string, debugId: string): Promise<Artifact[]>
  /** A few of the artifacts nearest to a scope, to say what was found instead. */
  near(scope: Scope): Promise<Artifact[]>
  /** Called for each artifact that is chosen for a script, so that maps in use are not deleted. */
  noteUse?(artifact: Artifact): void
  /** A script or map, gzipped. */
  read(hash: string): Promise<Uint8Array | undefined>
}
