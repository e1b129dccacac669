import {
  isFields,
  shapeOf,
  type CameFrom,
  type Fields,
  type RecordedAnswer,
  type Recording,
} from '@vue-witness/protocol'
import { normaliseName, type Path } from '../change/code/piece.ts'
import { leadsIn, type Leads } from '../change/leads.ts'
import type { BadValue } from './bad-value.ts'
import { childOf, holdersIn, jsonIn, namesOf, pathOf, type Field } from './fields.ts'

/** One sign may be chance: most objects lack most names, and many fields are null. */
const MIN_SIGNS = 2
const MIN_NEIGHBOURS = 2
/** What HTTP libraries and APIs wrap an answer's content in. */
const WRAPPER = /^(?:data|json|body|_data)$/
/** The keys with which an envelope tells how a request went, such as `resultCode`. */
const OUTCOME = /code$|^(?:errno|success|msg|message)$/i
/** A part of a path that is a number or a stand-in. */
const ID = /(?<=\/)[\dx][^/]*/gi
/** The stand-in of a number, a mobile number or a word in a path. Shown as it is, it would be taken for a real id. */
const STAND_IN = /^2\d{3}|^13000|xx/i
const SIMILAR_LENGTH = 4

/** A field of an answer that the code could mean. */
interface Candidate {
  answer: RecordedAnswer
  field: Field
  /** It is the same for each item of a list, and in each answer of an endpoint. */
  place: string
}

/** Finds the field of a recorded answer that a bad value came from. Where two could be meant, it gives neither. */
export function cameFrom({ events }: Recording, bad: BadValue, known?: Leads): CameFrom | null {
  const leads = known?.expression === bad.expression ? known : leadsIn(bad.expression)
  const answers = events.filter((event) => 'url' in event).filter(({ body }) => body !== undefined)
  const sinceLastStep = new Set(events.slice(events.findLastIndex((event) => 'action' in event) + 1))
  // An answer replaces the earlier ones to the same request.
  const byRequest = new Map(answers.map((answer) => [`${answer.method} ${answer.url} ${answer.operation}`, answer]))
  const latest = new Set(byRequest.values())
  // In `/share${path}`, the parameter may bring its own slash.
  const urls = leads.urls.flatMap((url) => [url, url.replace(/(?<=\w)\$\{[^}]*\}$/, '/')])
  const called = new Set(answers.filter((answer) => urls.some((url) => isWrittenAs(endpointOf(answer), url))))
  const candidates = answers.map((answer) => candidatesIn(answer, leads, called.has(answer)))
  const isGood = ({ field }: Candidate): boolean => field.value != null && !bad.fails(field.value)
  const goodPlaces = new Set(
    candidates
      .flat()
      .filter(isGood)
      .map(({ place }) => place),
  )

  function countSigns({ answer, field, place }: Candidate): number {
    // An object in place of a list may only mean that the code forgot to unwrap it. So a whole answer is blamed
    // only if it is null, or if its endpoint has also given a good one.
    if (!field.parent) return field.value === null || goodPlaces.has(place) ? MIN_SIGNS : 0
    if (field.value === undefined) {
      // Where the code names its URL, no other answer is to blame for lacking a name.
      if (called.size > 0 && !called.has(answer)) return 0
      if (!goodPlaces.has(place) && isExpectedToLack(field, leads, called.has(answer))) return 0
    }
    const isPresent =
      Array.isArray(field.parent.value) || (field.value === null ? !leads.isOwnNull : field.value !== undefined)
    // An answer since the last step is likelier than one that the app has lived with, if an answer is to blame at all.
    const isTimely = sinceLastStep.has(answer) && (isPresent || leads.isAwaited)
    const signs = [called.has(answer), isPresent, isTimely, goodPlaces.has(place), ...signsOf(field, answer, leads)]
    return signs.filter(Boolean).length
  }

  const suspects = candidates
    .flatMap((ofAnswer) => firstFailing(ofAnswer, bad))
    .filter(({ answer }) => latest.has(answer))
    .map((candidate) => ({ ...candidate, signs: countSigns(candidate) }))
  const most = suspects.reduce((most, { signs }) => Math.max(most, signs), MIN_SIGNS)
  const likeliest = suspects.filter(({ signs }) => signs === most)
  // Among equals, a field that has gone missing beats one that was never there.
  const lost = likeliest.filter(({ place }) => goodPlaces.has(place))
  const left = lost.length > 0 && likeliest.every(({ field }) => field.value === undefined) ? lost : likeliest
  return new Set(left.map(({ place }) => place)).size === 1 ? describe(left.at(-1)!) : null
}

function candidatesIn(answer: RecordedAnswer, leads: Leads, isCalled: boolean): Candidate[] {
  const endpoint = `${answer.method} ${answer.operation} ${endpointOf(answer).replace(ID, '')}`
  const whole = { keys: [], value: jsonIn(answer.body!) }
  const fields = [...holdersIn(whole)].flatMap((holder) => fieldsNamed(holder, leads, isCalled))
  // The whole answer has no name. It is meant if the code asks for its URL, and nothing in it has the value's name.
  const isWholeMeant = isCalled && whole.value !== undefined && fields.every(({ value }) => value === undefined)
  return [...fields, ...(isWholeMeant ? [whole] : [])].map((field) => ({
    answer,
    field,
    place: `${endpoint} ${pathOf(field).replace(/\[\d+\]/g, '[]')}`,
  }))
}

/** At each place, the first field that would fail as the bad value did. */
function firstFailing(candidates: Candidate[], bad: BadValue): Candidate[] {
  const failing = candidates.filter(({ field }) => bad.fails(field.value))
  return [...new Map(failing.reverse().map((candidate) => [candidate.place, candidate])).values()]
}

/** Most objects lack most names. These lack one for a typo in the code, or since the code does not look for it there. */
function isExpectedToLack(field: Field, leads: Leads, isCalled: boolean): boolean {
  const { lookalikes, neighbours, paths, isReadOffAwaited } = leads
  const holder = field.parent!.value as Fields
  if (Array.isArray(holder)) return false
  // The code takes a list for an object, and never looks inside its items.
  if (isReadOffAwaited && typeof field.keys.at(-2) === 'number') return true
  if (lookalikes.some((name) => Object.hasOwn(holder, name))) return true
  const own = pathsTo(field, paths)
  // A file may give one name to several answers. Then what it reads of the others says nothing of this one.
  const isSurelyMeant = isCalled && isSpeltOut(field, own)
  const hasNoNeighbour = neighbours.length >= MIN_NEIGHBOURS && !neighbours.some((name) => Object.hasOwn(holder, name))
  if (hasNoNeighbour && !isSurelyMeant) return true
  if (field.keys.length > 1) return false
  // `data` may be an HTTP library's own name for the whole answer, unless the answer is an envelope that tells an outcome.
  const isEnvelope = Object.keys(holder).some((key) => OUTCOME.test(key))
  const leadsInside = (key: string): boolean => isFields(holder[key]) && (!WRAPPER.test(key) || isEnvelope)
  return !isSpeltOut(field, own) || own.some((path) => path.slice(1, -1).some(leadsInside))
}

function pathsTo(field: Field, paths: Path[]): Path[] {
  return paths.filter((path) => path.at(-1) === namesOf(field).at(-1))
}

/** Whether the code names each key on the way from the answer's top. */
function isSpeltOut(field: Field, paths: Path[]): boolean {
  return paths.some((path) => path.length > 1 && `${unwrapped(path.slice(1))}` === `${unwrapped(namesOf(field))}`)
}

/** The fields of an object or a list that the code could mean. */
function fieldsNamed(holder: Field, { expression, paths, isFirstItem }: Leads, isCalled: boolean): Field[] {
  const names = [...new Set(paths.map((path) => path.at(-1)!))]
  const index = /\[(\d+)\]$/.exec(expression)?.[1]
  if (!Array.isArray(holder.value)) return index ? [] : names.map((name) => childOf(holder, name))

  const list = namesOf(holder).at(-1) ?? ''
  const isWholeAnswer = isCalled && !holder.parent
  if ((index || isFirstItem) && (isWholeAnswer || names.includes(list))) return [childOf(holder, Number(index ?? 0))]
  // A loop's variable is made from its list, and has another name.
  const isLooped = isWholeAnswer || names.indexOf(list) > 0
  return isLooped ? holder.value.flatMap((item, at) => (item === null ? childOf(holder, at) : [])) : []
}

/** What speaks for a field, of what the code calls it and reads beside it. */
function signsOf(field: Field, answer: RecordedAnswer, { paths, neighbours }: Leads): boolean[] {
  const names = namesOf(field)
  const own = pathsTo(field, paths)
  const holder = field.parent!.value as Fields
  // An answer's top has no name but its URL's, unless it wraps something of that name.
  const inUrl = endpointOf(answer)
    .split('/')
    .filter((part) => !Object.keys(holder).some((key) => isSameName(key, part)))
  const holderNames = unwrapped(names).length > 1 ? [names.at(-2)!] : inUrl

  const isHolderNamed = own.some((path) => holderNames.some((name) => isSameName(path.at(-2), name)))
  const hasNeighbours = neighbours.filter((key) => Object.hasOwn(holder, key)).length >= MIN_NEIGHBOURS
  return [isHolderNamed, isSpeltOut(field, own), hasNeighbours]
}

function unwrapped(path: Path): Path {
  const start = path.findIndex((key) => !WRAPPER.test(key))
  return path.slice(start < 0 ? -1 : start)
}

/** A variable is often the singular of its list. */
function isSameName(inCode: string | undefined, inAnswer: string): boolean {
  return !!inCode && [inCode, `${inCode}s`, `${inCode}es`, inCode.replace(/y$/, 'ies')].includes(inAnswer)
}

/** Whether a path ends as a URL in the source does. A parameter, or what is added after a last slash, stands for any part. */
function isWrittenAs(path: string, written: string): boolean {
  const parts = written
    .replace(/^\$\{[^}]*\}|\?.*/g, '')
    .replace(/\/$/, '/${}')
    .split('/')
    .filter(Boolean)
  const ending = path.split('/').filter(Boolean).slice(-parts.length)
  const isParameter = (part: string): boolean => /[${}]|^:/.test(part)
  return !parts.every(isParameter) && parts.every((part, index) => isParameter(part) || part === ending[index])
}

function describe({ answer, field }: Candidate): CameFrom {
  const shape: string[] = []
  for (let holder: Field | undefined = field.parent ?? field; holder; holder = holder.parent)
    shape.unshift(`${pathOf(holder) || 'The answer'}: ${shapeOf(holder.value)}`)
  return {
    method: answer.method,
    url: shownUrlOf(answer),
    path: pathOf(field),
    is: field.value === undefined ? 'missing' : kindOf(field.value),
    similar: field.value === undefined ? similarTo(field) : [],
    status: answer.status ?? 0,
    requestId: answer.requestId ?? null,
    shape,
  }
}

export function shownUrlOf(answer: RecordedAnswer): string {
  return endpointOf(answer).replace(/[^/]+/g, (part) => (STAND_IN.test(part) ? ':id' : part))
}

function kindOf(value: unknown): string {
  if (value === null) return 'null'
  if (isFields(value)) return Array.isArray(value) ? 'a list' : 'an object'
  return typeof value === 'string' ? 'text' : `a ${typeof value}`
}

/** The names that hold the missing one or are a part of it, or else those that share its beginning. */
function similarTo({ keys, parent }: Field): string[] {
  const wanted = normaliseName(`${keys.at(-1)}`)
  const others = Array.isArray(parent!.value) ? [] : Object.keys(parent!.value as Fields)
  const holds = (name: string, part: string): boolean => part.length >= SIMILAR_LENGTH && name.includes(part)
  const close = others.filter((key) => holds(wanted, normaliseName(key)) || normaliseName(key).includes(wanted))
  const loose = others.filter((key) => normaliseName(key).includes(wanted.slice(0, SIMILAR_LENGTH)))
  return (close.length > 0 ? close : loose).slice(0, 3)
}

function endpointOf({ url }: RecordedAnswer): string {
  return url.split('?')[0]!
}
