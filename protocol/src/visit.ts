/** The most route patterns in one message. */
export const MAX_VISIT_ROUTES = 50

/** One of a page load's two messages. Sums of them are kept, and nothing that tells one visitor from another. */
export interface VisitMessage {
  /** As in reports. */
  environment?: string
  /** As in reports. */
  release?: string
  /** Set in the message that opens a page load, and so counts it. */
  first?: true
  /** The route patterns (such as `/orders/:id`) seen since the last message. No pattern is named twice in one visit. At most 50. Never a concrete path or query. */
  routes?: string[]
  /** Only when below 1: the `sampleRate` of reports. */
  sampleRate?: number
}
