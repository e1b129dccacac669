const DOUBLE_TAP_MS = 350
const DOUBLE_TAP_PIXELS = 24

/**
 * Makes a double click, a double tap or a held Enter one press. The second would otherwise act again, or hit whatever
 * the first has put in its place. A control that is meant to be pressed quickly has `data-repeats`.
 */
export function ignoreRepeats(): void {
  let last: MouseEvent | undefined

  function stop(event: Event): void {
    if (!(event.target instanceof Element) || !event.target.closest('a, button:not([data-repeats])')) return
    event.preventDefault()
    event.stopPropagation()
  }

  function onClick(event: MouseEvent): void {
    // Not every browser counts taps in `detail`.
    const isSecondTap =
      (event as PointerEvent).pointerType === 'touch' &&
      last !== undefined &&
      event.timeStamp - last.timeStamp < DOUBLE_TAP_MS &&
      Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < DOUBLE_TAP_PIXELS
    last = event
    if (event.detail > 1 || isSecondTap) stop(event)
  }

  addEventListener('click', onClick, true)
  addEventListener('keydown', (event) => event.repeat && event.key === 'Enter' && stop(event), true)
}
