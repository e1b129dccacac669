import { listen, patch } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import { watchPauses } from './pauses.ts'

/** Calls that do something which the DOM doesn't show: a request, window, copy, download, sound or drawing. */
const CALLS =
  'fetch open XMLHttpRequest.send WebSocket.send Navigator.share Clipboard.write Clipboard.writeText HTMLElement.click EventTarget.dispatchEvent HTMLInputElement.showPicker HTMLMediaElement.play HTMLMediaElement.pause AudioNode.connect SpeechSynthesis.speak CanvasRenderingContext2D.clearRect WebGL2RenderingContext.clear'
const EVENTS = 'scroll blur focusin copy invalid toggle fullscreenchange'
/** The classes and styles with which UI libraries animate any press, whether or not it works. */
const RIPPLE = /ripple|wave|p-ink|click-anim|q-btn--active|position:/

type Methods = Record<string, (...args: unknown[]) => unknown>

/** Calls `onLife` when the page does anything. Its hooks stand only while a control is in doubt. */
export function watchSignsOfLife(control: Element, onLife: () => void): Stop {
  /** Whether a change is more than the animation of the press. */
  function counts({ target, attributeName, oldValue, addedNodes, removedNodes }: MutationRecord): boolean {
    const nodes = [target, ...addedNodes, ...removedNodes] as Element[]
    const value = attributeName && nodes[0]!.getAttribute(attributeName)
    if (attributeName && (value === oldValue || attributeName === 'tabindex')) return false
    if (!control.contains(target) && !nodes.some(({ localName }) => localName === 'style')) return true
    const marks = nodes.map((node, index) => (index > 0 ? (node.outerHTML ?? node.textContent) : node.className))
    return !RIPPLE.test(`${[attributeName, oldValue, value, marks]}`)
  }

  function watchCall(path: string): Stop | undefined {
    const [method, type] = path.split('.').reverse() as [string, string?]
    const owner = (type ? Reflect.get(self, type)?.prototype : self) as Methods | undefined
    return (
      owner?.[method] &&
      patch(
        owner,
        method,
        (original) =>
          function (this: unknown, ...args) {
            // The client's own posts have this policy.
            if ((args[1] as RequestInit | undefined)?.referrerPolicy !== 'origin') onLife()
            return original.apply(this, args)
          },
      )
    )
  }

  // A scroll that brought the control into view can be announced after the press.
  const pressTime = performance.now()
  const onEvent = (event: Event) => event.timeStamp < pressTime || event.composedPath().includes(control) || onLife()

  const observer = new MutationObserver((records) => records.some(counts) && onLife())
  for (const root of [document, control.getRootNode()])
    observer.observe(root, { subtree: true, childList: true, characterData: true, attributeOldValue: true })

  return stopAll([
    () => observer.disconnect(),
    watchPauses(onLife),
    ...CALLS.split(' ').map(watchCall),
    ...EVENTS.split(' ').map((type) => listen(self, type, onEvent)),
  ])
}
