import { formatRelease } from './releases.ts'

/** A function, a component's template, or the rest of a file. */
export interface CodePart {
  file: string
  /** The function's name, or `template`. `null` stands for the code outside any function. */
  name: string | null
}

/**
 * Why a change is shown. The code is the one that failed, is further up the stack, is a store's action among the last
 * steps, passes a prop, sets a value that the failing code reads, or decides whether that runs.
 */
export const CHANGE_REASONS = ['failing', 'caller', 'action', 'parent', 'writer', 'condition'] as const
export type ChangeReason = (typeof CHANGE_REASONS)[number]

/** Changes that were stored before there were reasons have only their place. They are callers. */
export interface ChangedPart extends CodePart {
  reason?: ChangeReason
  diff?: string | null
  omittedLines?: number
}

/** The likeliest cause of an issue among the changes of the release in which it began or returned. */
export interface Change extends ChangedPart {
  release: string
  previousRelease: string
  /** A unified diff. It is `null` if nothing that matters has changed, and `file` and `name` are then the failing code's. */
  diff: string | null
  /** The changed lines for which `diff` has no room. */
  omittedLines: number
  /** The value that was missing. */
  expression?: string | undefined
  /** The less likely changes. */
  others: ChangedPart[]
}

/** A component and its parent disagree about the props. It holds names and source, and no reported values. */
export interface PropMismatch {
  /** The component's. */
  file: string
  /** Declared, and not passed. */
  missing: string[]
  /** Passed, and not declared. */
  undeclared: string[]
  /** The component's opening tag, which starts on `line`. */
  parent: { file: string; line: number; lines: string[] }
}

export interface ChangedFile {
  file: string
  status: 'added' | 'removed' | 'changed'
  addedLines: number
  removedLines: number
  /** A unified diff, or `null` if there is no room for one. */
  diff: string | null
  /** The changed lines for which `diff` has no room. */
  omittedLines: number
}

/** How the app's own source files differ from those of the release before. */
export interface ReleaseChanges {
  release: string | null
  previousRelease: string | null
  /** Why the two can't be compared. There are then no files. */
  reason: string | null
  files: ChangedFile[]
  /** The changed files for which `files` has no room. */
  omittedFiles: number
  /** The files that may have changed, but of which a release's maps do not tell enough. */
  unknownFiles: number
}

export interface DiffLine {
  /** `@` stands between two hunks. */
  sign: '+' | '-' | ' ' | '@'
  /** In the new version. A line that was taken out has none. */
  number: number | null
  text: string
}

/** The lines of a change's diff, without its headers. */
export function diffLines(diff: string): DiffLine[] {
  const lines: DiffLine[] = []
  let number: number | undefined
  for (const line of diff.split('\n')) {
    const [sign, text] = [line[0] as DiffLine['sign'], line.slice(1)]
    if (sign === '@') {
      if (number !== undefined) lines.push({ sign, number: null, text: '' })
      number = Number(/\+(\d+)/.exec(text)![1])
    } else if (sign && number !== undefined) lines.push({ sign, number: sign === '-' ? null : number++, text })
  }
  return lines
}

/** What a change means, in a sentence or two. */
export function describeChange(change: Change): string {
  const [part, before] = [nameOf(change), formatRelease(change.previousRelease)]
  if (change.diff) return `Since release ${before}, ${part} has changed.${whyShown(change, change.expression)}`
  const advice = change.others.length > 0 ? '' : ' The cause is likely in data or a caller.'
  return `The failing code of ${part} is the same as in release ${before}.${advice}`
}

/** One of a change's `others`, in a sentence or two. */
export function describeOther({ reason = 'caller', ...part }: ChangedPart, { diff, expression }: Change): string {
  return `${diff ? 'Also changed' : 'Changed'}: ${nameOf(part)}.${whyShown({ ...part, reason }, expression)}`
}

function whyShown({ reason }: ChangedPart, expression: string | undefined): string {
  const value = expression ?? 'a value that the failing code reads'
  const reasons = {
    failing: '',
    caller: ' It calls the failing code.',
    action: ` This store action ran before the error, and ${value} comes from its store.`,
    parent: ` It passes the prop that ${value} comes from.`,
    writer: ` It is where ${value} comes from.`,
    condition: ' It decides whether the failing code runs.',
  }
  return reasons[reason ?? 'failing']
}

/** `mark` sets off the names, as Markdown does with backticks. */
export function describePropMismatch(
  { file, missing, undeclared }: PropMismatch,
  mark = (name: string) => name,
): string {
  const said = (names: string[]): string =>
    names.length === 1 ? `The prop ${mark(names[0]!)} is` : `The props ${names.map(mark).join(', ')} are`
  const them = ({ length }: string[]): string => (length === 1 ? 'it' : 'them')
  return [
    missing[0] &&
      `${said(missing)} missing: ${file} declares ${them(missing)}, and its parent does not pass ${them(missing)}.`,
    undeclared[0] &&
      `${said(undeclared)} undeclared: the parent passes ${them(undeclared)}, and ${missing[0] ? 'the component' : file} does not declare ${them(undeclared)}.`,
  ]
    .filter(Boolean)
    .join(' ')
}

function nameOf({ file, name }: CodePart): string {
  return name === null ? file : name === 'template' ? `the template of ${file}` : `${name} in ${file}`
}
