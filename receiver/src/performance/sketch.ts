/** A histogram or a visitor sketch: a positive whole number for each slot in use. */
export type Sketch = Map<number, number>

const CONTINUATION_BIT = 0x80
/** In LEB128, the gap between two slots takes up to 3 bytes, and a safe integer up to 8. */
const MAX_SLOT_BYTES = 3 + 8

export function sortedSlots(sketch: Sketch): [slot: number, value: number][] {
  // A typed array sorts with no call for each comparison, and a sketch has thousands of slots.
  return Array.from(new Uint32Array(sketch.keys()).sort(), (slot) => [slot, sketch.get(slot)!])
}

/** How two values of one slot become one. */
export type Combine = (one: number, other: number) => number

export function mergeSketch(into: Sketch, from: Sketch, combine: Combine): void {
  for (const [slot, value] of from) into.set(slot, combine(into.get(slot) ?? 0, value))
}

/**
 * The stored form has, for each slot, its distance from the last and its value, as LEB128. That is about two bytes.
 * It is merged in one pass, since a batch adds a slot or two to sketches that have thousands.
 */
export function addToEncoded(stored: Uint8Array, added: Sketch, combine: Combine): Buffer {
  const slots = sortedSlots(added)
  const bytes = Buffer.allocUnsafe(stored.length + slots.length * MAX_SLOT_BYTES)
  let [length, last, next] = [0, 0, 0]

  function writeNumber(number: number): void {
    for (; number >= CONTINUATION_BIT; number = Math.floor(number / CONTINUATION_BIT))
      bytes[length++] = CONTINUATION_BIT + (number % CONTINUATION_BIT)
    bytes[length++] = number
  }
  function write(slot: number, value: number): void {
    writeNumber(slot - last)
    writeNumber(value)
    last = slot
  }
  function writeAddedBelow(slot: number): void {
    while (next < slots.length && slots[next]![0] < slot) write(...slots[next++]!)
  }

  forEachSlot(stored, (slot, value) => {
    writeAddedBelow(slot)
    write(slot, slots[next]?.[0] === slot ? combine(value, slots[next++]![1]) : value)
  })
  writeAddedBelow(Infinity)
  return bytes.subarray(0, length)
}

export function decodeSketch(bytes: Uint8Array): Sketch {
  const sketch: Sketch = new Map()
  forEachSlot(bytes, (slot, value) => void sketch.set(slot, value))
  return sketch
}

function forEachSlot(bytes: Uint8Array, visit: (slot: number, value: number) => void): void {
  let position = 0
  const read = (): number => {
    let number = 0
    for (let scale = 1; ; scale *= CONTINUATION_BIT) {
      const byte = bytes[position++] ?? 0
      number += (byte % CONTINUATION_BIT) * scale
      if (byte < CONTINUATION_BIT) return number
    }
  }
  for (let slot = 0; position < bytes.length;) visit((slot += read()), read())
}
