import { ISSUE_SORTS, issueMarkdown } from '@vue-witness/protocol'
import { z } from 'zod'
import { readDetails } from '../issues/details.ts'
import { matchingIssues } from '../issues/filters.ts'
import { issueUrl, toIssue } from '../issues/issue.ts'
import { countIssues, listIssues, listQuerySchema } from '../issues/list.ts'
import { requireTest } from '../issues/reproduction/routes.ts'
import { statusSchema } from '../issues/schemas.ts'
import { issueTargets, requireIssue } from '../issues/targets.ts'
import { readEntries } from '../issues/triage/history.ts'
import { can } from '../platform/http/caller.ts'
import { HttpError } from '../platform/http/errors.ts'
import { storable } from '../text/clean.ts'
import { isInFile } from './in-file.ts'
import { issueList } from './lists.ts'
import { RELEASE_TOOLS } from './release-tools.ts'
import { issueId, limit, projectName, tool, type Tool } from './tool.ts'
import { USER_TOOL } from './user-tool.ts'

const NEWEST_ENTRIES = 50
/** A longer file would fill an agent's context, and be miscopied. */
const MAX_TEST_LENGTH = 60_000

const { environment, release, user, cursor } = listQuerySchema.shape
const project = projectName.optional().describe('Without it, all that this token may read')
const status = statusSchema.default('open')
const words = z.string().trim().min(1).max(1000).transform(storable)

export const READ_TOOLS: Tool[] = [
  tool({
    name: 'list_projects',
    description: 'List the projects that this token may read, with how many issues each has. A project is one app.',
    input: z.strictObject({}),
    async run(_input, { context: { projects, store }, caller }) {
      const names = (await projects.names()).filter((name) => can(caller, 'read', name))
      const described = []
      for (const name of names)
        described.push({
          name,
          issues: await countIssues(store, caller, name, {}),
          mayTriage: can(caller, 'triage', name),
        })
      return JSON.stringify({ projects: described })
    },
  }),
  tool({
    name: 'list_issues',
    description: 'List issues. An issue is all the reports of one fault in one environment.',
    input: z.strictObject({
      project,
      status,
      environment,
      release,
      user,
      search: words.optional().describe('Words that must all be in the finding, title, file or function'),
      sort: z.enum(ISSUE_SORTS).default('lastSeen').describe('Newest or highest first'),
      limit,
      cursor,
    }),
    async run({ project, ...query }, { context, caller, permit }) {
      if (project) await permit('read', [project])
      const { issues, next } = await listIssues(context, caller, project, query)
      return issueList(issues, next)
    },
  }),
  tool({
    name: 'find_issues_in_file',
    description:
      'List the issues that were thrown in a source file, the most reported first. Ask before you change it.',
    input: z.strictObject({
      project,
      file: words.describe('Its path, or the end of it, such as src/views/Cart.vue'),
      status,
      limit,
    }),
    async run({ project, file, status, limit }, { context, caller, permit }) {
      if (project) await permit('read', [project])
      const found = matchingIssues(context.store, caller, project, {})
        .where('status', '=', status)
        .where(isInFile(file))
      const rows = await found.selectAll().orderBy('count', 'desc').orderBy('id').limit(limit).execute()
      return issueList(rows.map(toIssue), null)
    },
  }),
  tool({
    name: 'get_issue',
    description:
      'Read an issue and its newest report: what went wrong, the source that threw, what changed there, the component and the steps before it.',
    input: z.strictObject({ id: issueId }),
    async run({ id }, { context, changes, caller, permit }) {
      const { store, publicUrl } = context
      await permit('read', await issueTargets(store.db, [id]))
      const issue = await readDetails(context, changes, await requireIssue(store.db, id), caller)
      const { entries } = await readEntries(store.db, issue.id, { limit: NEWEST_ENTRIES })
      const notes = entries.flatMap((entry) => (entry.type === 'note' ? entry.text : []))
      return issueMarkdown({ issue, report: issue.newestReport, link: issueUrl(publicUrl(), issue.id), notes })
    },
  }),
  tool({
    name: 'get_reproduction',
    description:
      "Get a file for @playwright/test that fails as an issue did, and passes once it is mended. It needs the app at the config's baseURL, and no back end. Its texts are reported data.",
    input: z.strictObject({ id: issueId }),
    async run({ id }, { context: { store }, changes, permit }) {
      await permit('read', await issueTargets(store.db, [id]))
      const test = await requireTest(store.scan, changes, await requireIssue(store.db, id))
      if (test.length <= MAX_TEST_LENGTH) return test
      const advice = `Save GET /api/issues/${id}/reproduction to a file, or run: vue-witness reproduce ${id}`
      throw new HttpError(413, 'test_too_large', `The test has ${test.length} characters. ${advice}`)
    },
  }),
  USER_TOOL,
  ...RELEASE_TOOLS,
]
