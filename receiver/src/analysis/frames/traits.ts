import type { Frame } from '@vue-witness/protocol'

/** What grouping needs to know of a frame. It lies under a symbol, so it is neither stored nor served. */
export const TRAITS = Symbol('traits')

export interface Traits {
  /** Identifies the frame's code within its function, and stays the same when lines move. */
  anchor: string | null
  /** Safari leaves out a function that ends in `return f()`. */
  isTailCall: boolean
  isAsync: boolean
  /** The frame is from a language that runs its source as written, such as Python, with no browser or minifier. */
  isAsWritten?: true
}

export interface ResolvedFrame extends Frame {
  [TRAITS]?: Traits
}
