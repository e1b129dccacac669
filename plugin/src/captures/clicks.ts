import { listen } from '../browser/hooks.ts'
import type { Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'

const MAX_TEXT_LENGTH = 60
const MAX_CLASSES = 5
/** A click on an icon means the control around it. */
const CONTROL = 'a,button,summary,[role=button]'
/** Where the user types or chooses, what the app marks, and text that is not shown. */
const PRIVATE = 'textarea,select,:read-write,[data-witness-mask],script,style'

export function watchClicks({ addBreadcrumb }: Host): Stop {
  return listen<MouseEvent>(window, 'click', (event) => {
    // Unlike `closest`, the path leads out of shadow roots.
    const path = event.composedPath().filter((node) => node instanceof Element)
    const target = path.find((node) => node.matches(CONTROL)) ?? path[0]!
    const isPrivate = path.some((node) => node.matches(PRIVATE)) || target.querySelector(PRIVATE)
    const text = isPrivate ? '' : textOf(target)
    const element = target.localName
    // The `id` property of a form gives way to a field of that name.
    const id = target.getAttribute('id') || undefined
    const classes = [...target.classList].slice(0, MAX_CLASSES)
    const selector = id ? `${element}#${id}` : [element, ...classes].join('.')
    addBreadcrumb({
      type: 'click',
      message: `${selector} ${text}`.trim(),
      data: { element, id, classes, text: text || undefined, x: event.clientX, y: event.clientY },
    })
  })
}

function textOf(element: Element): string {
  const text = element.matches('input[type=submit],input[type=button]')
    ? (element as HTMLInputElement).value
    : element.textContent?.trim() || element.getAttribute('aria-label') || ''
  return text.replace(/\s+/g, ' ').slice(0, MAX_TEXT_LENGTH)
}
