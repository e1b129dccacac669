/** What the Set up page sends. The receiver knows its issues by their title. */
export const TEST_ERROR = { name: 'TestError', message: 'Sent from the dashboard' }

/** The first of each kind that a project's app has sent, or `null` while there is none. */
export interface Arrivals {
  upload: { release: string | null } | null
  visit: { environment: string } | null
  /** A test error is not from the app. */
  report: { issueId: number; title: string } | null
}
