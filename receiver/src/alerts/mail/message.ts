import type { DiffLine } from '@vue-witness/protocol'

/** What an alert says, before it is laid out. HTML, plain text and chats are all made from this, so they agree. */
export interface Message {
  tone: Tone
  /** What happened, in a word or two. */
  label: string
  scope: string
  title: string
  /** The part of the error's message that is not in the title. */
  rest?: string
  /** The title is a finding. `rest` then holds the engine's message, which matters less than the location. */
  isFinding?: boolean
  location?: string | undefined
  link: { text: string; url: string }
  /** What an inbox shows after the subject. */
  preview: string
  sections: Section[]
  footer: string
}

export type Tone = 'danger' | 'warning' | 'calm'

export interface Section {
  heading?: string
  /** Starts a part of the mail that has sections of its own. */
  major?: boolean
  /** Left out where there is little room, as in a chat. */
  detail?: boolean
  blocks: Block[]
}

export type Block =
  /** `note` is highlighted, and `aside` is muted. */
  | { type: 'paragraph' | 'note' | 'aside'; text: string }
  | { type: 'link'; text: string; url: string }
  | { type: 'code'; caption?: string | undefined; url?: string | undefined; items: CodeLine[] }
  | { type: 'diff'; items: DiffLine[] }
  | { type: 'facts'; items: { name: string; value: string; code?: boolean }[] }
  /** Set as code. The first stands out. */
  | { type: 'lines'; items: string[] }
  | {
      type: 'frames'
      items: { location: string; name: string | null; code?: string | undefined; remark?: string | undefined }[]
    }
  | {
      type: 'steps'
      items: { when: string; kind: string; text: string; remark?: string | undefined; failed?: boolean }[]
    }
  | { type: 'issues'; items: ListedIssue[] }

export interface CodeLine {
  number: number
  text: string
  marked: boolean
  /** Where the finding's expression lies in `text`. */
  expression?: { from: number; to: number } | undefined
}

export interface ListedIssue {
  title: string
  /** The engine's message, where the title is a finding. */
  rest?: string | undefined
  url: string
  location: string
  figures: string
  tag?: { text: string; tone: Tone } | undefined
}

/** What writing a message takes, besides the alert. */
export interface MessageOptions {
  publicUrl: string
  timeZone: string | undefined
  alertsPerHour: number
  /** The project's pattern for links to its repository. */
  sourceUrl: string | undefined
}

/** Leaves out the sections and lists that have nothing in them. */
export function withoutEmpty(sections: Section[]): Section[] {
  return sections
    .map((section) => ({
      ...section,
      blocks: section.blocks.filter((block) => !('items' in block) || block.items.length > 0),
    }))
    .filter(({ blocks }) => blocks.length > 0)
}
