import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { Db } from '../../platform/storage/store.ts'
import { storedReportSchema } from './schema.ts'
import { findLatestReport, findReport, type Diagnose } from './stored.ts'

export function reportRoute(db: Db, diagnose: Diagnose): Route {
  return route({
    method: 'GET',
    path: '/api/projects/:project/reports/:id',
    access: 'read',
    summary: 'Read a report, with its frames',
    response: storedReportSchema,
    async handle({ params: { project, id } }) {
      const report = (await findReport(db, project, id)) ?? (await findLatestReport(db, project, id, diagnose))
      if (report) return report
      const receipt = await db
        .selectFrom('receipts')
        .select('uuid')
        .where('uuid', '=', id.toLowerCase())
        .where('project', '=', project)
        .executeTakeFirst()
      throw receipt
        ? new HttpError(404, 'report_not_kept', `Report ${id} was counted, but is not kept.`)
        : new HttpError(404, 'unknown_report', `There is no report ${id} in project "${project}".`)
    },
  })
}
