import type { Frame } from '@vue-witness/protocol'

/** Anyone can send a report, so only a web address becomes a link. */
export function webLink(text: string | null | undefined): string | undefined {
  return text && /^https?:\/\//i.test(text) ? text : undefined
}

/** A frame's place in the repository. There is none where it could lead to other code than what ran. */
export function repositoryLink(pattern: string | null, frame: Frame, release: string | null): string | undefined {
  if (!pattern || !frame.file || !frame.inApp || frame.unmapped) return undefined
  const values: Record<string, string | null> = { file: frame.file, release, line: `${frame.line ?? 1}` }
  let isKnown = true
  const link = pattern.replace(/\{(file|release|line)\}/g, (_placeholder, name: string) => {
    const segments = values[name]?.split('/') ?? ['']
    if (segments.some((segment) => segment === '' || segment === '..')) isKnown = false
    return segments.map(encodeURIComponent).join('/')
  })
  return isKnown ? webLink(link) : undefined
}
