import type { Locator } from '@vue-witness/protocol'
import { accessibleName } from '../browser/accessible-name.ts'

/** The roles that take their name from their content or their label. A click on an icon means the control around it. */
export const CONTROL =
  'a,button,summary,label,input,select,textarea,[role=button],[role=link],[role=checkbox],[role=radio],[role=option],[role=menuitem],[role=tab],[role=switch]'
const BUTTON_TYPE = /^(submit|button|reset)$/
const TEXT_TYPE = /^(text|email|password|tel|url|textarea)$/
/** A class that stands for a state, or that a build has hashed, may be another in the replay. */
const UNSTABLE_CLASS = /[^a-z_-]|active|hover|focus|open|^is-|^_/i
const MAX_NAME_LENGTH = 60

function roleOf(element: Element): string | undefined {
  const { type } = element as HTMLInputElement
  if (element.hasAttribute('role')) return element.getAttribute('role')!
  if (element.matches('a[href]')) return 'link'
  if (BUTTON_TYPE.test(type)) return 'button'
  if (TEXT_TYPE.test(type)) return 'textbox'
  return type === 'select-one' ? 'combobox' : type === 'checkbox' || type === 'radio' ? type : undefined
}

function classOf(element: Element): string {
  const name = [...element.classList].find((name) => !UNSTABLE_CLASS.test(name))
  return name ? `.${name}` : ''
}

export function isVisible(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect()
  return width * height > 0 && getComputedStyle(element).visibility === 'visible'
}

/** The ways in which a test could find an element, best first. Each counts its matches as Playwright will. */
export function locate(element: Element): Locator[] {
  function indexAmong(selector: string, isMatch: (other: Element) => unknown): number | undefined {
    const matches = [...document.querySelectorAll(selector)].filter((other) => other === element || isMatch(other))
    return matches.length > 1 ? matches.indexOf(element) : undefined
  }

  const locators: Locator[] = []
  const testId = element.getAttribute('data-testid')
  if (testId)
    locators.push({
      testId,
      index: indexAmong('[data-testid]', (other) => other.getAttribute('data-testid') === testId),
    })

  let holder = element
  while (!classOf(holder) && holder.parentElement) holder = holder.parentElement
  const { localName } = element
  const css = holder === element ? localName + classOf(element) : `${classOf(holder)} ${localName}`.trim()

  const role = (element.matches(CONTROL) && roleOf(element)) || undefined
  const nameOf = (one: Element) => (role ? accessibleName(one, false) : one.textContent).replace(/\s+/g, ' ').trim()
  // What follows a number or a bracket is likely to be data.
  const name = nameOf(element).split(/ ?[\d(]/)[0]!
  const isNamesake = (other: Element): unknown =>
    // The name of a menu's item leaves its submenu out.
    (!role || (roleOf(other) === role && !other.contains(element) && !other.closest('[aria-hidden=true]'))) &&
    nameOf(other).toLowerCase().includes(name.toLowerCase()) &&
    isVisible(other)
  if (name && name.length < MAX_NAME_LENGTH)
    locators.push({ ...(role ? { role } : { css }), name, index: indexAmong(role ? CONTROL : css, isNamesake) })
  return [...locators, { css, index: indexAmong(css, isVisible) }]
}
