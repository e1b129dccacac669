import {
  ISSUE_TRENDS,
  RELEASE_STATES,
  VERDICTS,
  type Adoption,
  type Release,
  type ReleaseDetail,
  type ReleaseList,
} from '@vue-witness/protocol'
import { z } from 'zod'
import { issueSchema } from '../issues/schemas.ts'

const time = z.iso.datetime()
const visitCounts = z.object({
  visits: z.int().describe('Loads of a page'),
  failedVisits: z.int().describe('Those that met an error that is not noise'),
})

const release = z.object({
  id: z.int(),
  name: z.string().nullable(),
  environment: z.string().nullable().describe('Null for a build that was uploaded for every environment'),
  state: z.enum(RELEASE_STATES),
  createdAt: time,
  liveAt: time.nullable(),
  uploadedAt: time.nullable(),
  reportedAt: time.nullable(),
  health: visitCounts.extend({ verdict: z.enum(VERDICTS).describe('Against the release that was live before') }),
  previous: visitCounts.extend({ name: z.string() }).nullable(),
  issueCounts: z.record(z.enum(ISSUE_TRENDS), z.int()),
  newIssues: z.int(),
  fileCount: z.int(),
  sharedFileCount: z.int().describe('Those of its files that were uploaded for every environment'),
  bytes: z.int(),
  missingMaps: z.array(z.object({ script: z.string(), count: z.int(), lastSeen: time })),
}) satisfies z.ZodType<Release>

export const releaseListSchema: z.ZodType<ReleaseList> = z.object({
  releases: z.array(release),
  next: z.string().nullable(),
})

export const releaseDetailSchema: z.ZodType<ReleaseDetail> = release.extend({
  issues: z.array(
    z.object({
      issue: issueSchema,
      trend: z.enum(ISSUE_TRENDS),
      reports: z.int(),
      visits: z.int().describe('Those that met it'),
      previousReports: z.int(),
      previousVisits: z.int(),
    }),
  ),
  files: z.array(z.object({ path: z.string(), scriptBytes: z.int(), mapBytes: z.int(), uploadedAt: time })),
})

export const adoptionSchema: z.ZodType<Adoption> = z.object({
  start: time,
  stepHours: z.int(),
  releases: z.array(z.object({ name: z.string().nullable(), visits: z.array(z.int()) })),
  total: z.array(z.int()),
})
