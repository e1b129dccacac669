import { WORD } from '@vue-witness/protocol'
import type { Stop } from '../core/guard.ts'

const SCRIPT = /^[^?]*\.(m?[jt]sx?|vue)(\?|$)/

/** Whether the app's public scripts hold a text. Such a text says little about a person, and the app may branch on it. */
export type IsInCode = (text: string) => boolean

/** Notes the scripts that the page loads. The function that it gives reads those of some origins, from the cache. */
export function watchScripts(): [read: (origins: string[]) => Promise<IsInCode>, Stop] {
  // Before the client wraps it, so that these reads are no requests of the app.
  const { fetch } = self
  const urls = new Set<string>()
  const observer = new PerformanceObserver((list) => {
    for (const { name, initiatorType } of list.getEntries() as PerformanceResourceTiming[])
      if (SCRIPT.test(name) && !/fetch|xml/.test(initiatorType)) urls.add(name)
  })
  observer.observe({ type: 'resource', buffered: true })

  async function readScript(url: string): Promise<string> {
    const response = await fetch(url, { cache: 'force-cache', credentials: 'omit' })
    // A script that is made for one user may hold their data.
    return /private/.test(response.headers.get('cache-control')!) ? '' : response.text()
  }

  async function read(origins: string[]): Promise<IsInCode> {
    const own = [...urls].filter((url) => [location.origin, ...origins].includes(new URL(url).origin))
    // A URL's stand-in keeps its scheme.
    const texts = ['http: https:']
    const words = new Set(['http', 'https'])
    // One script at a time, so that the page stays responsive.
    for (const url of own) {
      const text = (await readScript(url).catch(() => '')).replace(/\\u([\da-f]{4})/gi, (_all, hex) =>
        String.fromCharCode(parseInt(hex, 16)),
      )
      texts.push(text)
      for (const word of text.match(WORD) ?? []) words.add(word)
    }
    return (text) =>
      words.has(text) ||
      (!!text.match(WORD)?.every((word) => words.has(word)) && texts.some((one) => one.includes(text)))
  }

  return [read, () => observer.disconnect()]
}
