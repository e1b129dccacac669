import type { Locator, RecordedAnswer, RecordedStep, Recording } from '@vue-witness/protocol'
import { attempt } from '../core/guard.ts'
import type { Host } from '../extension.ts'

/** In characters. With what is stored, a recording then fits the receiver's limit for a body. */
export const MAX_SIZE = 700_000
const MAX_STORED_SIZE = 100_000
/** What a step or an answer counts for, beside its body. */
const EVENT_SIZE = 500

/** Which of its locators can be used is known only once the app's scripts have been read. */
export type Step = Omit<RecordedStep, 'locator'> & { locators?: Locator[] }
export type Event = Step | RecordedAnswer

/** A recording that is not masked yet. It never leaves the page. */
export type Visit = Omit<Recording, 'events' | 'message'> & { events: Event[] }

export interface Tape {
  add(event: Event): void
  /** What the visitor has typed, which must never leave the page. */
  typed: string[]
  /** The requests that have not ended. */
  open: Set<RecordedAnswer>
  /** Cuts the visit down to its limit. `isCut` says that something has been left out already. */
  trim(isCut?: boolean): void
  /** A page that the server has rendered got its data there, where it can't be recorded. */
  isReplayable(): boolean
  copy(): Visit
}

export function currentUrl(): string {
  return location.href.slice(location.origin.length)
}

/** The client's own notes are no part of the app's state. */
function readStorage(name: 'localStorage' | 'sessionStorage'): [string, string][] {
  let room = MAX_STORED_SIZE
  const fits = ({ length }: string): boolean => length < room && !!(room -= length)
  return (
    attempt(() =>
      Object.entries(self[name]).filter((entry) => !entry[0].includes('/api/projects/') && fits(`${entry}`)),
    ) ?? []
  )
}

function readState(): Pick<Recording, 'cookies' | 'localStorage' | 'sessionStorage'> {
  return {
    cookies: document.cookie.split('; '),
    localStorage: readStorage('localStorage'),
    sessionStorage: readStorage('sessionStorage'),
  }
}

export function createTape(host: Host): Tape {
  const url = currentUrl()
  const open = new Set<RecordedAnswer>()
  let state = readState()
  let events: Event[] = []
  let renderedPath = document.querySelector('#__NUXT_DATA__[data-ssr=true]') && location.pathname
  /** Where the events of the current page begin. */
  let pageStart = 0
  let stepTime = Date.now()
  let isCut = false

  const isTooLarge = (): boolean =>
    events.reduce((size, event) => size + EVENT_SIZE + ((event as RecordedAnswer).body?.length ?? 0), 0) > MAX_SIZE

  /** Goes straight to the current page, in place of the steps before it. Of their answers, each URL keeps its last. */
  function skipToPage(): void {
    const answers = new Map<string, Event>()
    for (const event of events.splice(0, pageStart))
      if ('url' in event) answers.set(event.method + event.url + event.operation, event)
    events = [...answers.values(), { action: 'navigate', value: currentUrl() }, ...events]
    state = readState()
    pageStart = 0
  }

  function trim(hasLost?: boolean): void {
    if (!hasLost && !isTooLarge()) return
    isCut = true
    if (pageStart && isTooLarge()) skipToPage()
    // The first answers sign the visitor in, and the last ones lead to the fault.
    while (isTooLarge()) events.splice(events.length >> 1, 1)
  }

  host.on('route', () => {
    pageStart = events.length
    if (renderedPath && renderedPath !== location.pathname) {
      renderedPath = null
      skipToPage()
    }
  })

  return {
    add(event) {
      if ('action' in event) stepTime = Date.now()
      events.push(event)
      trim()
    },
    typed: [],
    open,
    trim,
    isReplayable: () => !renderedPath,
    copy: () => ({
      url,
      width: innerWidth,
      height: innerHeight,
      locale: navigator.language,
      ...state,
      events: [...events, ...[...open].map((request) => ({ ...request }))],
      delay: Date.now() - stepTime,
      isCut,
    }),
  }
}
