import { releaseChangesMarkdown } from '@vue-witness/protocol'
import { z } from 'zod'
import { listReleases, readRelease } from '../health/list.ts'
import { DEFAULT_PROJECT } from '../platform/config/projects.ts'
import { wholeNumber } from '../platform/config/values.ts'
import type { Db } from '../platform/storage/store.ts'
import { nameSchema } from '../releases/schemas.ts'
import { liveRelease } from '../releases/timeline.ts'
import { releaseDetail, releaseList } from './lists.ts'
import { limit, projectName, tool, type Tool } from './tool.ts'

const NO_SUCH_RELEASE = 'There is no such release. list_releases gives their names and environments.'

const project = projectName.default(DEFAULT_PROJECT)
const oneRelease = z.strictObject({
  project,
  release: nameSchema.optional().describe('Its name. Without it, the one that is live'),
  environment: nameSchema.default('production'),
})

export const RELEASE_TOOLS: Tool[] = [
  tool({
    name: 'list_releases',
    description:
      "List a project's releases, newest first: which is live, and whether each fails more visits than the one before.",
    input: z.strictObject({ project, environment: nameSchema.optional(), limit, cursor: wholeNumber(1).optional() }),
    async run({ project, ...page }, { context, permit }) {
      await permit('read', [project])
      const { releases, next } = await listReleases(context.store.scan, project, page)
      return releaseList(releases, next)
    },
  }),
  tool({
    name: 'get_release',
    description:
      "Read a release's health, and its new, returned, continuing and gone issues against the release before.",
    input: oneRelease,
    async run(wanted, { context: { store }, permit }) {
      await permit('read', [wanted.project])
      const id = await findId(store.scan, wanted)
      const release = id && (await readRelease(store.scan, wanted.project, id))
      return release ? releaseDetail(release) : NO_SUCH_RELEASE
    },
  }),
  tool({
    name: 'get_release_changes',
    description: 'List the source files that a release added, removed or changed against the one before, with diffs.',
    input: oneRelease.extend({
      file: z.string().max(1000).optional().describe('Only the files whose path holds this'),
    }),
    async run({ file, ...wanted }, { context, changes, permit }) {
      await permit('read', [wanted.project])
      const id = await findId(context.store.scan, wanted)
      return id ? releaseChangesMarkdown(await changes.ofRelease(wanted.project, id, file)) : NO_SUCH_RELEASE
    },
  }),
]

async function findId(
  db: Db,
  { project, environment, release: name }: z.output<typeof oneRelease>,
): Promise<number | undefined> {
  if (!name) return (await liveRelease(db, { project, environment }))?.id
  return (await listReleases(db, project, { environment, name, limit: 1 })).releases[0]?.id
}
