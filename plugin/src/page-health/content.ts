const SELF_DRAWN = /^(img|svg|canvas|video|audio|iframe|embed|object|input|textarea|select|button|progress)$/
const BUSY_OR_MODAL = '[aria-busy=true],[role=progressbar],[role=dialog],progress,dialog'

/** Whether a person would see anything of a node. A wrapper that only colours the background is nothing. */
export function showsSomething(node: Node): boolean {
  if (node instanceof Text) {
    const range = new Range()
    range.selectNode(node)
    return !!node.data.trim() && range.getClientRects().length > 0
  }
  if (node instanceof Element) {
    const style = getComputedStyle(node)
    if (style.display === 'none' || style.opacity === '0' || style.visibility === 'hidden') return false
    const { width, height } = node.getBoundingClientRect()
    // A spinner or a skeleton is often an empty box, or drawn by its pseudo-elements.
    const isShape = width * height < (innerWidth * innerHeight) / 2 && isPainted(node)
    if (width * height > 0 && (SELF_DRAWN.test(node.localName) || style.backgroundImage.includes('url(') || isShape)) {
      return true
    }
    if (node.shadowRoot && showsSomething(node.shadowRoot)) return true
  }
  return [...node.childNodes].some(showsSomething)
}

function isPainted(element: Element): boolean {
  return [null, '::before', '::after'].some((part) => {
    const style = getComputedStyle(element, part)
    return (
      style.backgroundColor !== 'rgba(0, 0, 0, 0)' || style.backgroundImage !== 'none' || style.borderWidth !== '0px'
    )
  })
}

/** Whether a spinner, a splash screen or a dialog outside the root stands in for the app. */
export function isCovered(root: Node | null): boolean {
  const centre = document.elementFromPoint(innerWidth / 2, innerHeight / 2)
  const covers = [...document.querySelectorAll(BUSY_OR_MODAL)]
  if (centre && !centre.matches('html,body') && !centre.contains(root)) covers.push(centre)
  return (
    covers.some(showsSomething) ||
    document.getAnimations().some(({ effect }) => effect?.getTiming().iterations === Infinity)
  )
}
