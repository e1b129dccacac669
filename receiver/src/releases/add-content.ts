import type { ContentKind } from '@vue-witness/protocol'
import type { Resolver } from '../analysis/frames/resolve-stack.ts'
import type { Context } from '../platform/context.ts'
import { HttpError } from '../platform/http/errors.ts'

/** Rejects unless the disk limit leaves room for this many more bytes. */
export type CheckDiskSpace = (bytes: number, project?: string) => Promise<void>

export interface Uploading extends Context {
  resolver: Resolver
  checkDiskSpace: CheckDiskSpace
}

interface Content {
  kind: ContentKind
  /** `hash` and `size` are those of the decompressed bytes. */
  hash: string
  size: number
  gzipped: Buffer
}

/**
 * Checks that a script or map is readable, and stores it as pending until one of the project's uploads refers to it.
 */
export async function addContent(uploading: Uploading, project: string, { kind, ...content }: Content): Promise<void> {
  const { store, now, resolver, checkDiskSpace } = uploading
  const problem = await resolver.check(project, kind, content.gzipped)
  if (problem) throw new HttpError(422, `unreadable_${kind}`, `The ${kind} can't be read: ${problem}`)
  await checkDiskSpace(content.gzipped.length, project)
  const uploaded_at = now()
  await store.writeAside((db) =>
    db
      .insertInto('contents')
      .values({ ...content, uploaded_at })
      .onConflict((conflict) => conflict.column('hash').doUpdateSet({ uploaded_at })),
  )
  await store.writeAside((db) =>
    db
      .insertInto('pending_contents')
      .values({ hash: content.hash, project, kind, uploaded_at })
      .onConflict((conflict) => conflict.columns(['hash', 'project', 'kind']).doUpdateSet({ uploaded_at })),
  )
}
