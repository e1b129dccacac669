/** Whose text the user typed or chose, what the app marks, and text that is not shown. An input holds no text. */
export const PRIVATE = 'textarea,select,:read-write:not(input),[data-witness-mask],script,style'
/** What a screen reader passes over, and the icon fonts that draw a word such as `delete_forever` as a picture. */
const UNREAD = '[aria-hidden=true],[hidden],[class*=material-icons],[class*=material-symbols]'
/** A click may land on a container that holds the whole page. */
const ENOUGH_TEXT = 200

export type Named = Element & Partial<Pick<HTMLInputElement, 'labels' | 'value'>>

/** What a screen reader would call the element, in the same order of sources. `isPrivate` leaves its content out. */
export function accessibleName(element: Named, isPrivate: boolean): string {
  const ids = attribute(element, 'aria-labelledby').split(/\s+/)
  return (
    textOfLabels(ids.map((id) => (element.getRootNode() as Document).getElementById(id))) ||
    attribute(element, 'aria-label') ||
    textOfLabels([...(element.labels ?? [])]) ||
    (element.matches('input[type=submit],input[type=button],input[type=reset]')
      ? element.value
      : !isPrivate && textOfChild(element).trim()) ||
    attribute(element, 'title') ||
    attribute(element, 'placeholder')
  )
}

function attribute(element: Element, name: string): string {
  return (element.getAttribute(name) ?? '').trim()
}

/** A label counts even if it is hidden. */
function textOfLabels(labels: (Element | null)[]): string {
  return labels
    .map((label) => (label && !label.closest(PRIVATE) ? textOf(label) : ''))
    .join(' ')
    .trim()
}

function textOfChild(node: Node): string {
  if (node instanceof Text) return node.data
  return node instanceof Element && !node.matches(`${PRIVATE},${UNREAD}`) ? textOf(node) : ''
}

/** The `<title>` of an SVG is among its children. */
function textOf(element: Element): string {
  let text = ''
  for (const child of element.childNodes) if (text.trim().length < ENOUGH_TEXT) text += textOfChild(child)
  return attribute(element, 'aria-label') || attribute(element, 'alt') || text || attribute(element, 'title')
}
