import { z } from 'zod'
import { PROJECT_NAME } from '../platform/config/projects.ts'
import type { Context } from '../platform/context.ts'
import { HttpError } from '../platform/http/errors.ts'

const MAX_PROJECTS = 500

export const newProjectSchema = z.object({
  name: z.string().trim().regex(PROJECT_NAME, {
    error: 'must be up to 64 letters, digits, dots, dashes and underscores, and start with a letter or a digit',
  }),
})

export async function createProject({ store, projects, now }: Context, name: string): Promise<void> {
  await store.write(async (tx, announce) => {
    const names = await projects.names(tx)
    // Names that differ only in case are too easy to confuse.
    const taken = names.find((other) => other.toLowerCase() === name.toLowerCase())
    if (taken) throw new HttpError(409, 'project_exists', `There is a project "${taken}" already.`)
    if (names.length >= MAX_PROJECTS)
      throw new HttpError(409, 'too_many', `There are ${names.length} projects, which is the most.`)
    await tx.insertInto('projects').values({ name, created_at: now() }).execute()
    announce({ type: 'access' })
  })
}
