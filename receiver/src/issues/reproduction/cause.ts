import { diffLines, type CameFrom, type Change, type IssueDetails } from '@vue-witness/protocol'
import { badValueOf } from '../../analysis/answers/bad-value.ts'
import { cameFrom } from '../../analysis/answers/came-from.ts'
import type { Db } from '../../platform/storage/store.ts'
import type { SourceAnalysis } from '../change/compare-releases.ts'
import type { Changes } from '../change/index.ts'
import { findRecording, type Recorded, type Subject } from './recordings.ts'

const NAME = /[a-z_$][\w$]*/gi
/** A name, and what is done with it: a read such as `?.city`, or an operator such as `&&`. */
const USE = /([a-z_$][\w$]*)(?=(\??\.[\w$]*| ?[&|?=!]*))/gi
/** A part of a URL that the source may spell out. An x could be a stand-in's padding. */
const PLAIN_WORD = /^[a-wyz]+$/i

type Cause = Pick<IssueDetails, 'change' | 'propMismatch' | 'cameFrom' | 'reproduction'>

/** What an issue's sources and its recording tell of its cause. */
export async function findCause(db: Db, changes: Changes, issue: Subject): Promise<Cause> {
  const [analysis, found] = await Promise.all([changes.find(issue.id), findRecording(db, issue)])
  const { change, propMismatch } = analysis
  if (typeof found === 'string')
    return { change, propMismatch, cameFrom: null, reproduction: { reason: found, isCut: false } }

  const origin = traceValue(found, analysis)
  return {
    change: origin && change?.diff && !playsPart(change, origin) ? null : change,
    propMismatch,
    cameFrom: origin,
    reproduction: { reason: null, isCut: !!found.recording.isCut },
  }
}

export function traceValue({ report, recording }: Recorded, { propMismatch, leads }: SourceAnalysis): CameFrom | null {
  const bad = badValueOf(report)
  // A prop that is not passed is missing whatever the answers hold.
  return bad && !propMismatch ? cameFrom(recording, bad, leads) : null
}

/** A change may have begun to read the field, dropped a check of it, let the code run, or asked for another URL. */
function playsPart({ diff, expression = '', reason }: Change, { path, url }: CameFrom): boolean {
  const lastName = (text: string) => text.match(NAME)?.findLast((name) => name !== 'value')
  const names = [lastName(path), lastName(expression), url.split('/').findLast((part) => PLAIN_WORD.test(part))]
  const usesIn = (sign: string): string[] =>
    diffLines(diff!)
      .flatMap((line) => (line.sign === sign ? [...line.text.matchAll(USE)] : []))
      .flatMap(([, name, next]) => (names.includes(name) ? name + next!.trim() : []))
  // A whole answer has no field name to look for in the diff, so the change stays a suspect.
  return !path || reason === 'condition' || `${usesIn('-').sort()}` !== `${usesIn('+').sort()}`
}
