import { ACCESS_SCOPES, type Project, type ProjectList } from '@vue-witness/protocol'
import { z } from 'zod'
import { RECEIVER_PROJECT } from '../platform/config/projects.ts'
import type { Context } from '../platform/context.ts'
import { can, type Caller } from '../platform/http/caller.ts'
import { route } from '../platform/http/route.ts'
import type { Part } from '../platform/part.ts'
import { EVERY_ENVIRONMENT } from '../platform/storage/tables/releases.ts'
import { liveReleases } from '../releases/timeline.ts'
import { arrivalsRoute } from './arrivals.ts'
import { createProject, newProjectSchema } from './create.ts'
import { dsnOf } from './dsn.ts'

const MAX_LISTED_RELEASES = 50

const projectSchema: z.ZodType<Project> = z.object({
  name: z.string(),
  dsn: z.string().describe("For Sentry's SDKs"),
  sourceUrl: z.string().nullable(),
  scopes: z.array(z.enum(ACCESS_SCOPES)).describe('What the caller may do in it'),
  hasIssues: z.boolean(),
  environments: z.array(z.string()),
  releases: z.array(z.string()).describe(`The newest ${MAX_LISTED_RELEASES}, newest first`),
  liveReleases: z.array(z.object({ environment: z.string(), name: z.string() })),
})

const projectListSchema: z.ZodType<ProjectList> = z.object({
  projects: z.array(projectSchema),
  publicUrl: z.string().nullable(),
})

export function createProjects(context: Context): Part {
  const { config } = context
  const { scan } = context.store

  async function environmentsIn(table: 'issues' | 'releases', project: string): Promise<string[]> {
    const rows = await scan.selectFrom(table).select('environment').distinct().where('project', '=', project).execute()
    return rows.map((row) => row.environment).filter((name) => name !== EVERY_ENVIRONMENT)
  }

  async function describe(name: string, caller: Caller): Promise<Project> {
    const withIssues = await environmentsIn('issues', name)
    const releases = await scan
      .selectFrom('releases')
      .select('name')
      .where('project', '=', name)
      .where('name', '<>', '')
      .groupBy('name')
      .orderBy((eb) => eb.fn.min('id'), 'desc')
      .limit(MAX_LISTED_RELEASES)
      .execute()
    return {
      name,
      dsn: dsnOf(name, context.publicUrl()),
      sourceUrl: config.projects[name]?.sourceUrl ?? null,
      scopes: ACCESS_SCOPES.filter((scope) => can(caller, scope, name)),
      hasIssues: withIssues.length > 0,
      environments: [...new Set([...withIssues, ...(await environmentsIn('releases', name))])].sort(),
      releases: releases.map((release) => release.name),
      liveReleases: await liveReleases(scan)
        .clearSelect()
        .select(['environment', 'name'])
        .where('project', '=', name)
        .execute(),
    }
  }

  const list = route({
    method: 'GET',
    path: '/api/projects',
    access: 'read',
    about: 'handler',
    summary: "List the caller's projects",
    description: `\`${RECEIVER_PROJECT}\` holds the receiver's own errors, and is listed only when it has some.`,
    response: projectListSchema,
    async handle({ caller }) {
      const names = (await context.projects.names()).filter((name) => can(caller, 'read', name))
      const projects = await Promise.all(names.map((name) => describe(name, caller)))
      return {
        projects: projects.filter(({ name, hasIssues }) => hasIssues || name !== RECEIVER_PROJECT),
        publicUrl: config.publicUrl ?? null,
      }
    },
  })

  const create = route({
    method: 'POST',
    path: '/api/projects',
    access: 'admin',
    summary: 'Make a project',
    description: 'It takes reports at once, on every receiver.',
    body: newProjectSchema,
    status: 201,
    response: projectSchema,
    async handle({ caller, body: { name } }) {
      await createProject(context, name)
      return describe(name, caller)
    },
  })
  return { routes: [list, create, arrivalsRoute(context)] }
}
