import { listen } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import { CONTROL, isVisible, locate } from './locate.ts'
import { currentUrl, type Step, type Tape } from './tape.ts'

/** These act, and type nothing. */
const KEY = /^(Enter|Escape|Tab|Arrow(Up|Down))$/
const MAX_ENTRIES = 500
const MAX_ENTRY_LENGTH = 1000
/** In heights of the window. */
const NEAR_END = 1.5
const POPUP = '[class*=dropdown-menu],[class*=popover]'
/** A menu may also be a side bar, which is always open. */
const MENU = `${POPUP},[role=menu]`
const PASSWORD = '[type=password]'
const HAS_MENU = '[aria-haspopup]'
/** In milliseconds. What the pointer crosses in less time has opened nothing. */
const MIN_REST = 30

type Field = HTMLInputElement & { selectedIndex?: number; href?: string }

export function watchSteps(tape: Tape): Stop {
  const { typed } = tape
  let last: Step | undefined
  let lastElement: Field | undefined
  /** When the pointer entered the element that it is over. */
  let pointer: MouseEvent | undefined
  /** Where the pointer last rested on the page, and then in each menu, since the last click. */
  const rests = new Map<Element | null, Element>()
  /** Where the pointer was released, until a click has followed. So a label and its control make one step. */
  let released: unknown
  /** Fields that were for a password at some click. A "show" button turns such a field into a text field. */
  const passwords = new WeakSet<Element>()
  let isDeleting = false
  let scrolledHeight = 0

  function add(action: Step['action'], element?: Element, value?: string): void {
    lastElement = element as Field
    tape.add((last = { action, value, locators: element && locate(element) }))
  }

  function onClick(event: MouseEvent): void {
    const path = event.composedPath().filter((node) => node instanceof HTMLElement) as Field[]
    const element = path.find((node) => node.matches(CONTROL)) ?? path[0]!
    const isRightClick = event.type !== 'click'
    for (const field of document.querySelectorAll(PASSWORD)) passwords.add(field)
    // A click with no count comes from a key or a script, which will make it in the replay too. But touch libraries
    // make one where the pointer was released, in the place of the browser's.
    if (!isRightClick && !(event.detail ? released : released === event.target)) return
    released = undefined
    if (element.matches('select')) return
    if (event.detail === 2 && element === lastElement && last!.action === 'click')
      return void (last!.action = 'dblclick')
    addHovers(element)
    add(isRightClick ? 'rightclick' : 'click', element)
  }

  function onPointer(event: MouseEvent): void {
    if (pointer && event.timeStamp - pointer.timeStamp > MIN_REST) {
      const left = pointer.target as Element
      const menu = left.closest(MENU)
      if (!menu) rests.clear()
      rests.set(menu, left.closest(HAS_MENU) ?? left)
    }
    pointer = event
  }

  /** A menu that no click has opened was opened by the pointer. */
  function addHovers(clicked: Element): void {
    const own = clicked.closest(MENU)
    for (const [menu, rest] of rests) {
      const mayOpen = own && menu !== own && (clicked.closest(POPUP) || rest.matches(HAS_MENU))
      if (mayOpen && !rest.contains(clicked) && isVisible(rest)) add('hover', rest)
    }
    rests.clear()
    pointer = undefined
  }

  function onInput(event: Event): void {
    const field = event.composedPath()[0] as Field
    if (field.matches('select')) return add('select', field, `${field.selectedIndex}`)
    if (!field.matches(':read-write')) return
    const text: string = (field.value ?? field.textContent).slice(0, MAX_ENTRY_LENGTH)
    const before = field === lastElement && last!.action === 'fill' ? typed[typed.length - 1]! : undefined
    if (before === undefined || !text) add('fill', field)
    // The beginning of an entry is no entry of its own, but what is taken back was one.
    if (before !== undefined && (isDeleting || text.startsWith(before))) typed.pop()
    isDeleting = !!before?.startsWith(text) && before !== text
    if (typed.push(text) > MAX_ENTRIES) typed.shift()
    last!.value = text && (field.matches(PASSWORD) || passwords.has(field) ? undefined : text)
  }

  /** A long list loads more as its end comes near. */
  function onScroll({ target }: Event): void {
    const box = target instanceof Element ? target : undefined
    const { scrollTop, scrollHeight, clientHeight } = box ?? document.scrollingElement!
    if (!scrollTop || scrollHeight === scrolledHeight || scrollHeight - scrollTop > clientHeight * NEAR_END) return
    scrolledHeight = scrollHeight
    add('scroll', box)
  }

  return stopAll([
    listen(self, 'scroll', onScroll),
    listen(self, 'pointerup', (event) => (released = event.target)),
    listen(self, 'click', onClick),
    listen(self, 'contextmenu', onClick),
    listen(self, 'input', onInput),
    listen<KeyboardEvent>(self, 'keydown', ({ key, isComposing, target }) => {
      if (KEY.test(key) && !isComposing) add('press', undefined, key)
      if (key === ' ' && (target as Element).matches('button,[type=checkbox],[type=radio]'))
        add('press', undefined, 'Space')
    }),
    listen(self, 'mouseover', onPointer),
    listen(self, 'popstate', () => lastElement?.href === location.href || add('navigate', undefined, currentUrl())),
  ])
}
