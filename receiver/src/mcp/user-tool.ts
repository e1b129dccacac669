import { mainSteps, reportedBlock, type UserReports } from '@vue-witness/protocol'
import { z } from 'zod'
import { placeOf } from '../alerts/mail/wording.ts'
import { searchUsers } from '../issues/users/find.ts'
import { readStory, storyQuerySchema } from '../issues/users/story.ts'
import { storable } from '../text/clean.ts'
import { LIMITS } from './lists.ts'
import { limit, projectName, tool } from './tool.ts'

const STEPS_SHOWN = 8

const { from, to, cursor } = storyQuerySchema.shape

export const USER_TOOL = tool({
  name: 'list_user_reports',
  description: 'List what one user of the app has met, newest first, with the page and the last steps of each report.',
  input: z.strictObject({
    project: projectName,
    user: z.string().trim().min(1).max(1000).transform(storable).describe("Their id or address, or a report's id"),
    from,
    to,
    limit,
    cursor,
  }),
  async run({ project, user, ...query }, { context: { store }, permit }) {
    await permit('read', [project])
    const [found, ...others] = await searchUsers(store, project, user)
    if (!found) return 'No such user has met an issue.'
    if (others.length > 0) return "Several users match. Ask with the user's id, or the id of one of their reports."
    const story = await readStory(store.scan, project, found.key, query)
    if (story.issues.length === 0) return 'This user met no issue in that time.'
    const more = story.next ? `There are more. For the next page, pass the cursor "${story.next}".\n\n` : ''
    return more + reportedBlock(entriesOf(story), LIMITS, found.names)
  },
})

function entriesOf({ reports, notKept, issues }: UserReports): Record<string, object[]> {
  function describeIssue(issueId: number): object {
    const issue = issues.find(({ id }) => id === issueId)
    return { issueId, title: issue?.finding ?? issue?.title, place: issue && placeOf(issue), status: issue?.status }
  }
  return {
    reports: reports.map(({ issueId, time, environment, release, location, browser, breadcrumbs }) => {
      const steps = mainSteps(breadcrumbs).slice(-STEPS_SHOWN)
      const last = steps.map(({ type, message }) => `${type}: ${message}`)
      return { time, ...describeIssue(issueId), environment, release, location, browser, steps: last }
    }),
    metButNotKept: notKept.map(({ issueId, time, release }) => ({ time, ...describeIssue(issueId), release })),
  }
}
