import type { ArtifactEntry, Frame } from '@vue-witness/protocol'

/** Where a report comes from, which decides the maps that apply to it. */
export interface Scope {
  project: string
  environment: string
  release: string | null
}

export interface Artifact extends ArtifactEntry {
  /** `null` serves every environment. */
  environment: string | null
  release: string | null
}

export interface ArtifactSource {
  /** The project's artifacts with this file name (no folder, no query), in any environment and release, newest first. */
  named(project: string, fileName: string): Promise<Artifact[]>
  /** A few of the artifacts nearest to a scope, to say what was found instead. */
  near(scope: Scope): Promise<Artifact[]>
  /** A script or map, gzipped. */
  read(hash: string): Promise<Uint8Array | undefined>
}

export interface Thrown {
  name: string | null
  message: string
  stack: string | null
}

export interface ResolvedStack {
  frames: Frame[]
  /** The URLs, with no query, of the scripts for which a later upload could still bring a map. */
  missingMaps: string[]
}

export interface Resolver {
  /** Rejects only when the source does. A bad stack or map gives unmapped frames. */
  resolve(scope: Scope, thrown: Thrown): Promise<ResolvedStack>
  /** Why a gzipped map can't be read, or `null` if it can. */
  check(map: Uint8Array): Promise<string | null>
  /** Drops what is cached about which artifacts a project has. */
  forget(project: string): void
  close(): Promise<void>
}

export function createResolver(_source: ArtifactSource): Resolver {
  return {
    resolve: async () => ({ frames: [], missingMaps: [] }),
    check: async () => null,
    forget() {},
    async close() {},
  }
}
