import { attempt, type Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'
import type { WriterOf } from '../vue/writer.ts'
import { showsSomething } from './content.ts'

/** Whole messages of Chromium, Firefox and Safari, so that a match holds none of the text around it. */
const ENGINE_MESSAGE =
  /Cannot (read|set) properties of (undefined|null)( \(\w+ '[\w$]+'\))?|can't access property "[\w$]+", \S{1,99} is (undefined|null)|(undefined|null) is not an object \(evaluating '[^']{1,200}'\)|[\w$.]{1,99} is not (a function|iterable)(?! \w)/
/** Where such words are quoted or typed. */
const QUOTING = 'script,code,textarea,[contenteditable],[data-witness-mask]'
const NODES_PER_SLICE = 500
const MAX_LENGTH = 500
/** An error is often shown first, and reported as it goes on. */
const REPORTING_TIME = 500

/** Reports an engine's message that appears on the page, unless the client has met that error itself. */
export function watchShownErrors(host: Host, writerOf: WriterOf): Stop {
  const known = new Set<string | undefined>([undefined])
  const unread = new Set<Node>()
  let timer: ReturnType<typeof setTimeout> | undefined

  function read(node: Node): void {
    const message = node instanceof Text ? ENGINE_MESSAGE.exec(node.data.slice(0, MAX_LENGTH))?.[0] : undefined
    node.childNodes.forEach((child) => unread.add(child))
    if (known.has(message) || node.parentElement?.closest(QUOTING) || !showsSomething(node)) return
    host.capture(message, { capture: 'shown', name: 'TypeError', component: writerOf(node.parentNode!) })
  }

  function readSlice(): void {
    let room = NODES_PER_SLICE
    for (const node of unread) {
      if (room-- === 0) break
      unread.delete(node)
      attempt(() => read(node))
    }
    timer = unread.size > 0 ? setTimeout(readSlice) : undefined
  }

  const observer = new MutationObserver((records) => {
    for (const { type, target, addedNodes } of records)
      for (const node of type === 'childList' ? addedNodes : [target]) unread.add(node)
    timer ??= setTimeout(readSlice, REPORTING_TIME)
  })
  observer.observe(document, { subtree: true, childList: true, characterData: true })
  host.on('draft', ({ message }, thrown) =>
    known.add(ENGINE_MESSAGE.exec(`${(thrown as Error)?.message ?? message}`)?.[0]),
  )

  return () => {
    observer.disconnect()
    unread.clear()
  }
}
