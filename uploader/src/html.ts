const HAS_TAG = /<meta\b[^>]*\bname=["']?witness-release\b/i
/** Best first. The charset must stay within a page's first 1,024 bytes, and a minifier may have dropped `<head>`. */
const PLACES = [/<meta\b[^>]*\bcharset\b[^>]*>/i, /<head(\s[^>]*)?>/i, /<html(\s[^>]*)?>/i, /<!doctype[^>]*>/i]

/** Puts the release where the browser client reads it, unless the page names one itself. */
export function addReleaseTag(html: string, release: string | undefined): string {
  // Blanked rather than removed, so that positions hold.
  const markup = html.replace(/<!--.*?-->|<(script|style)\b.*?<\/\1>/gis, (text) => ' '.repeat(text.length))
  if (!release || HAS_TAG.test(markup)) return html
  const place = PLACES.map((pattern) => pattern.exec(markup)).find(Boolean)
  const at = place ? place.index + place[0].length : 0
  const content = release.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`)
  return `${html.slice(0, at)}<meta name="witness-release" content="${content}">${html.slice(at)}`
}
