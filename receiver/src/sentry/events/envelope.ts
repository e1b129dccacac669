import { HttpError } from '../../platform/http/errors.ts'
import { decodeText } from '../../text/decode.ts'
import { isFields, wholeNumberOf, type Fields } from '../loose.ts'

/** An SDK puts at most a thousand spans in one envelope, and only a few items of other types. */
const MAX_ITEMS = 2000
const MAX_HEADER_BYTES = 65_536
const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d
const SPACE = 0x20

export interface Envelope {
  header: Fields
  items: Item[]
}

interface Item {
  type: string
  /** Not always text: a replay's recording is compressed, and an attachment can be anything. */
  payload: Buffer
}

/**
 * An envelope is a line of JSON, and then its items. Each is another such line, with a `type`, and then a payload: as
 * many bytes as its `length` says, or else one line.
 */
export function parseEnvelope(bytes: Buffer): Envelope | HttpError {
  let offset = 0

  function readLine(): Buffer {
    const end = bytes.indexOf(LINE_FEED, offset)
    const line = bytes.subarray(offset, end < 0 ? bytes.length : end)
    offset += line.length + 1
    return line
  }

  function readExactly(length: number): Buffer | undefined {
    const payload = bytes.subarray(offset, (offset += length))
    return payload.length === length && (offset >= bytes.length || isLineEnd(bytes[offset])) ? payload : undefined
  }

  function hasMore(): boolean {
    while (isLineEnd(bytes[offset]) || bytes[offset] === SPACE) offset++
    return offset < bytes.length
  }

  const header = parseSmallObject(readLine())
  if (!header) return malformed('its first line must be a JSON object')
  const items: Item[] = []
  while (hasMore()) {
    const which = `item ${items.length + 1}`
    if (items.length === MAX_ITEMS) return malformed(`it has more than ${MAX_ITEMS} items`)
    const { type, length } = parseSmallObject(readLine()) ?? {}
    if (typeof type !== 'string') return malformed(`${which} must start with a line of JSON that has a "type"`)
    const size = wholeNumberOf(length)
    if (size === undefined && length != null) return malformed(`the "length" of ${which} must be a number of bytes`)
    const payload = size === undefined ? readLine() : readExactly(size)
    if (!payload) return malformed(`the payload of ${which} does not have the ${size} bytes that its "length" says`)
    items.push({ type, payload })
  }
  return { header, items }
}

function isLineEnd(byte: number | undefined): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN
}

/** For a header, or an item that is as small as one. */
export function parseSmallObject(line: Buffer): Fields | undefined {
  if (line.length > MAX_HEADER_BYTES) return undefined
  try {
    const header: unknown = JSON.parse(decodeText(line))
    return isFields(header) ? header : undefined
  } catch {
    return undefined
  }
}

function malformed(problem: string): HttpError {
  return new HttpError(400, 'invalid_envelope', `The body is not an envelope: ${problem}.`)
}
