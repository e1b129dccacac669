const CUT_MARK = '…'

/** Replaces what a database can't hold: NUL, and halves of surrogate pairs. */
export function storable(text: string): string {
  return (text.includes('\0') ? text.replaceAll('\0', '\uFFFD') : text).toWellFormed()
}

/** At most `limit` UTF-16 units, ending in `…` if cut. A surrogate pair is kept or dropped whole. */
export function cut(text: string, limit: number): string {
  if (text.length <= limit) return text
  const end = limit - CUT_MARK.length
  const splitsPair = text.codePointAt(end - 1)! > 0xffff
  return text.slice(0, splitsPair ? end - 1 : end) + CUT_MARK
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\s]+/gu, ' ').trim()
}

/** For the names of environments and releases, so that uploads, reports and filters all spell one alike. */
export function cleanName(text: string): string {
  return cut(/^[!-~]*$/.test(text) ? text : oneLine(storable(text)), MAX_NAME_LENGTH)
}

/** Empty for no release. A build tool that puts a missing name into a template names its release "undefined". */
export function cleanRelease(name: string | number | null | undefined): string {
  const cleaned = cleanName(String(name ?? ''))
  return cleaned === 'undefined' || cleaned === 'null' ? '' : cleaned
}

const MAX_NAME_LENGTH = 200
