import type { ArtifactSource } from '../frames/resolver.ts'
import type { Store } from '../storage/store.ts'

export function storedArtifacts(_store: Store): ArtifactSource {
  return { named: async () => [], near: async () => [], read: async () => undefined }
}
