// What `reproduction()` sends. Every text in it is a stand-in, unless the app's own scripts hold it.

/** How a test finds an element: by its test id, or else by its role or its tag and class, and by a part of its name. */
export interface Locator {
  testId?: string
  role?: string
  name?: string
  css?: string
  /** Its place among the matches, if there are several. */
  index?: number
}

export const STEP_ACTIONS = [
  'click',
  'dblclick',
  'rightclick',
  'hover',
  'fill',
  'select',
  'press',
  'scroll',
  'navigate',
] as const

/** One thing that the visitor did. */
export interface RecordedStep {
  action: (typeof STEP_ACTIONS)[number]
  locator?: Locator
  /** The text that was filled in, the index of an option, a key, or the path to go to. A password has none. */
  value?: string
}

export interface RecordedAnswer {
  method: string
  /** The path and the query. */
  url: string
  /** Where one endpoint serves many operations: the name of this one. */
  operation?: string
  /** 0 if the request failed. There is none if it was still open at the fault, or its answer was too large. */
  status?: number
  /** As text. What the app reads as a stream or as bytes may be left out, or be `{}`. */
  body?: string
  requestId?: string
}

export interface Recording {
  /** The path, query and hash at which the visit began. */
  url: string
  width: number
  height: number
  locale: string
  /** Each as `name=value`. */
  cookies: string[]
  localStorage: [key: string, value: string][]
  sessionStorage: [key: string, value: string][]
  /** In order of time. An answer stands where it ended. */
  events: (RecordedStep | RecordedAnswer)[]
  /** The error's message as a replay will word it, with {@link ANY_WORD} where that can't be told. */
  message: string
  /** Milliseconds from the last step to the fault. */
  delay: number
  /** The visit passed a limit, so some of it was left out. */
  isCut?: boolean
}

/** Stands in for every password, so it gives no length away. It has each kind of character that a form may ask for. */
export const ANY_PASSWORD = 'Xx1!xxxxxxxx'
export const ANY_WORD = '*'
/** What a stand-in replaces: a run of anything but spaces and ASCII punctuation. */
export const WORD = /[^\s!-/:-@[-`{-~]+/g
