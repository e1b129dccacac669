import { expect, test } from 'vitest'
import { describeStep, mainSteps } from '../src/steps.ts'

test('a busy store leaves the routes, clicks and requests in view, and keeps its newest steps', () => {
  const step = (type, message) => ({ type, message })
  const store = Array.from({ length: 20 }, (_, index) => step('store', `${index}`))
  const steps = mainSteps([step('route', '/cart'), step('click', 'Pay'), step('request', 'POST /pay'), ...store])
  expect(steps.map(({ message }) => message)).toEqual(['/cart', 'Pay', 'POST /pay', '16', '17', '18', '19'])
})

test.each([
  ['route', '/cart', { from: '/' }, 'Went to /cart'],
  ['click', 'button.px-4 Pay now', { element: 'button', text: 'Pay now', x: 3, y: 4 }, 'Clicked the button “Pay now”'],
  ['click', 'li.row Kenya', { element: 'li', text: 'Kenya' }, 'Clicked “Kenya”'],
  ['click', 'input#card', { element: 'input', id: 'card' }, 'Clicked the field “card”'],
  ['click', 'img.w-4', { element: 'img', text: {} }, 'Clicked an image'],
  ['click', 'constructor', { element: 'constructor' }, 'Clicked the page'],
  ['click', 'div#app > a.nav[aria-label="My cart"] > svg.icon', undefined, 'Clicked the link “My cart”'],
  ['click', 'form > button.px-4.py-2[type="submit"]', undefined, 'Clicked a button'],
  ['click', 'the second tab', undefined, 'Clicked the second tab'],
  ['input', 'form > input[name="city"]', undefined, 'Typed in the field “city”'],
  ['request', 'GET /api/cart 200', { status: 200 }, 'GET /api/cart succeeded'],
  ['request', 'POST /api/pay 502', { status: 502 }, 'POST /api/pay failed with 502'],
  ['request', 'POST /api/pay failed', { status: 0 }, 'POST /api/pay got no answer'],
  ['request', 'GET /api/cart', undefined, 'GET /api/cart'],
  ['console', 'Low stock', { level: 'warn' }, 'Logged the warning “Low stock”'],
  ['store', 'cart.add', { action: 'add' }, 'Ran the action cart.add'],
  ['store', 'dispatch cart/add', { action: 'cart/add' }, 'Ran the action cart/add'],
  ['store', 'commit cart/set', { mutation: 'cart/set' }, 'Committed cart/set'],
  ['wizard', 'Chose a plan', {}, 'Chose a plan'],
  ['wizard', '', {}, 'A step of the type “wizard”'],
])('the %s step "%s" reads as a person would say it', (type, message, data, words) => {
  expect(describeStep({ type, message, data })).toBe(words)
})
