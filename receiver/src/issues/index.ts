import { CHART_PERIODS } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Context } from '../platform/context.ts'
import { route } from '../platform/http/route.ts'
import type { Part } from '../platform/part.ts'
import { repeat, type Repeating } from '../time/repeat.ts'
import { SECOND, toIso } from '../time/units.ts'
import type { Changes } from './change/index.ts'
import { readChart } from './chart.ts'
import { runDeferredTasks } from './deferred/index.ts'
import { readDetails } from './details.ts'
import { filtersSchema } from './filters.ts'
import { countIssues, listIssues, listQuerySchema } from './list.ts'
import { listReports } from './reports/list.ts'
import { reportRoute } from './reports/route.ts'
import type { Diagnose } from './reports/stored.ts'
import { reproductionRoutes } from './reproduction/routes.ts'
import * as schemas from './schemas.ts'
import { issueTargets, requireIssue } from './targets.ts'
import { userRoutes } from './users/routes.ts'

const DEFERRED_TASK_INTERVAL = 2 * SECOND

export function createIssues(context: Context, changes: Changes, diagnose: Diagnose): Part {
  const { store, now } = context
  const read = { method: 'GET', access: 'read' } as const
  const inPath = ({ params }: { params: { id: string } }) => issueTargets(store.db, [params.id])
  const routes = [
    route({
      ...read,
      path: '/api/projects/:project/issues',
      summary: "List a project's issues",
      query: listQuerySchema,
      response: schemas.issueListSchema,
      handle: ({ caller, params, query }) => listIssues(context, caller, params.project, query),
    }),
    route({
      ...read,
      path: '/api/projects/:project/issue-counts',
      summary: "Count a project's issues by status",
      query: filtersSchema,
      response: schemas.issueCountsSchema,
      handle: ({ caller, params, query }) => countIssues(store, caller, params.project, query),
    }),
    route({
      ...read,
      path: '/api/issues',
      about: 'handler',
      summary: "List the issues of all the caller's projects",
      query: listQuerySchema,
      response: schemas.issueListSchema,
      handle: ({ caller, query }) => listIssues(context, caller, undefined, query),
    }),
    route({
      ...read,
      path: '/api/issue-counts',
      about: 'handler',
      summary: "Count the issues of all the caller's projects by status",
      query: filtersSchema,
      response: schemas.issueCountsSchema,
      handle: ({ caller, query }) => countIssues(store, caller, undefined, query),
    }),
    route({
      ...read,
      path: '/api/issues/:id',
      about: inPath,
      summary: 'Read an issue, with its splits, its newest report and what changed',
      description: 'The id of a merged issue gives the issue that it became part of.',
      response: schemas.issueDetailsSchema,
      handle: async ({ params, caller }) =>
        readDetails(context, changes, await requireIssue(store.db, params.id), caller),
    }),
    route({
      ...read,
      path: '/api/issues/:id/chart',
      about: inPath,
      summary: "Count an issue's reports over time",
      query: z.object({ period: z.enum(CHART_PERIODS).default('24h') }),
      response: schemas.issueChartSchema,
      async handle({ params, query }) {
        const { id } = await requireIssue(store.db, params.id)
        const { start, stepHours, counts } = await readChart(store.scan, [id], query.period, now())
        return { start: toIso(start), stepHours, counts: counts.get(id)! }
      },
    }),
    route({
      ...read,
      path: '/api/issues/:id/reports',
      about: inPath,
      summary: "List an issue's sample of whole reports, newest first",
      query: z.object({ user: filtersSchema.shape.user.describe("Only a user's, named as in the list of issues") }),
      response: schemas.reportListSchema,
      handle: async ({ params, query }) => listReports(store, await requireIssue(store.db, params.id), query.user),
    }),
    reportRoute(store.db, diagnose),
    ...reproductionRoutes(store, changes),
    ...userRoutes(store),
  ]
  let deferredTasks: Repeating | undefined
  return {
    routes,
    start: () => void (deferredTasks = repeat(DEFERRED_TASK_INTERVAL, () => runDeferredTasks(context), context.fail)),
    close: async () => deferredTasks?.stop(),
  }
}
