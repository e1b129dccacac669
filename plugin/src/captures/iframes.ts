import { listen } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'

/** Calls `watch` for each same-origin frame below a window, now and later. */
export function watchIframes(parent: Window, watch: (frame: Window) => Stop): Stop {
  const watched = new Map<Window, { document: Document; stop: Stop }>()

  function scan(): void {
    const frames = Array.from(parent as ArrayLike<Window>)
    for (const [frame, { document, stop }] of watched) {
      if (!frames.includes(frame) || attempt(() => frame.document) !== document) {
        stop()
        watched.delete(frame)
      }
    }
    for (const frame of frames) {
      // Reading the document of another origin throws.
      attempt(() => {
        if (watched.has(frame)) return
        watched.set(frame, { document: frame.document, stop: stopAll([watch(frame), watchIframes(frame, watch)]) })
      })
    }
  }

  // A frame's first page takes over the window of the blank one before it. So listeners that are added as soon as
  // the frame is inserted hear that page's scripts, which run before `load`.
  const observer = new MutationObserver(scan)
  observer.observe(parent.document, { childList: true, subtree: true })
  scan()
  return stopAll([
    listen(parent.document, 'load', scan),
    () => observer.disconnect(),
    () => watched.forEach(({ stop }) => stop()),
  ])
}
