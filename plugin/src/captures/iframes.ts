import { listen } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'

/** Calls `watch` for a window and for each same-origin frame below it, now and later. */
export function watchFrames(parent: Window, watch: (frame: Window) => Stop): Stop {
  const { document } = parent
  const watched = new Map<Document, Stop>()

  function scan(): void {
    for (const inner of watched.keys()) if (!inner.defaultView) watched.delete(inner)
    // This runs after each change to the page, so a page with no frames is not searched.
    if (parent.length === 0) return
    // The document of another origin is `null`.
    for (const { contentDocument: inner } of document.querySelectorAll('iframe')) {
      if (inner && !watched.has(inner)) watched.set(inner, watchFrames(inner.defaultView!, watch))
    }
  }

  // A frame's first page takes over the window of the blank one before it. So listeners that are added as soon as
  // the frame is inserted hear that page's scripts, which run before `load`.
  const observer = new MutationObserver(scan)
  observer.observe(document, { childList: true, subtree: true })
  scan()
  return stopAll([
    watch(parent),
    listen(document, 'load', scan),
    () => observer.disconnect(),
    () => stopAll([...watched.values()])(),
  ])
}
