// Around an upload, the tools create a release, link its commits, finalise it and note a deployment. A release here is
// made by its first upload or report, so these routes keep nothing. They only spare each build an error in its log.
import { z } from 'zod'
import type { Context } from '../../platform/context.ts'
import { route, type Route } from '../../platform/http/route.ts'
import { toIso } from '../../time/units.ts'
import { FOR_TOOLS, projectsSchema } from './tools.ts'

const newReleaseSchema = z.object({ version: z.string(), projects: projectsSchema.default([]) })
const deploySchema = z.object({ environment: z.string() })
const anyObject = z.looseObject({})

export function releaseRoutes({ now }: Context): Route[] {
  const stub = { ...FOR_TOOLS, description: 'Nothing is kept.', response: anyObject }

  function describe(version: string, projects: string[] = []) {
    const named = projects.map((name) => ({ slug: name, name }))
    return { version, shortVersion: version, dateCreated: toIso(now()), newGroups: 0, projects: named }
  }

  const ofRelease = (['organizations/:org', 'projects/:org/:project'] as const).flatMap((owner) => [
    route({
      ...stub,
      method: 'POST',
      path: `/api/0/${owner}/releases`,
      about: ({ body }) => body.projects,
      summary: 'Agree to a new release',
      body: newReleaseSchema,
      status: 201,
      handle: ({ body }) => describe(body.version, body.projects),
    }),
    route({
      ...stub,
      method: 'PUT',
      path: `/api/0/${owner}/releases/:version`,
      summary: "Agree to a release's commits, or to its end",
      handle: ({ params }) => describe(params.version),
    }),
  ])

  return [
    ...ofRelease,
    route({
      ...stub,
      method: 'POST',
      path: '/api/0/organizations/:org/releases/:version/deploys',
      summary: 'Agree to a deployment',
      body: deploySchema,
      status: 201,
      handle: ({ body }) => ({ ...body, id: '0', dateFinished: toIso(now()) }),
    }),
    route({
      ...FOR_TOOLS,
      method: 'GET',
      path: '/api/0/organizations/:org/repos',
      summary: 'Agree that the repository asked for is linked',
      description: 'Version 11 of the plugins would otherwise warn in every build.',
      query: z.object({ query: z.string().optional() }),
      response: z.array(anyObject),
      handle: ({ query: { query: name } }) => (name ? [{ id: '0', name, status: 'active' }] : []),
    }),
    route({
      ...FOR_TOOLS,
      method: 'GET',
      path: '/api/0',
      summary: 'Confirm a token, for `sentry-cli info`',
      response: anyObject,
      handle: () => ({ auth: { scopes: ['project:releases'] } }),
    }),
    route({
      ...FOR_TOOLS,
      method: 'GET',
      path: '/api/0/users/me',
      summary: 'Confirm a token, for `info` in `sentry-cli` 4',
      response: anyObject,
      handle: () => ({ id: '0' }),
    }),
  ]
}
