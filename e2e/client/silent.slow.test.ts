import { describe, expect, test } from 'vitest'
import { useStage } from './support/stage.ts'

const stage = useStage()
const PATIENCE = 300

/** A page whose component `Cart` has this template, inside a wrapper that gives it a slot. */
async function openCart(vue, template, health = {}) {
  const opened = await stage.open(vue)
  await opened.run(
    ([template, options]) => {
      start({ extensions: [VueWitness.pageHealth({ blankAfter: false, crashes: false, ...options })] })
      const BaseButton = {
        name: 'BaseButton',
        emits: ['click'],
        template: '<button @click="$emit(`click`)"><slot/></button>',
      }
      const Card = { name: 'Card', template: '<section><slot/></section>' }
      const Cart = {
        name: 'Cart',
        props: ['owner'],
        components: { BaseButton, Card, ElButton: window.ElementPlus?.ElButton ?? BaseButton },
        template: `<div><Card>${template}</Card></div>`,
        data: () => ({ text: '', isOn: false }),
        methods: {
          nothing() {},
          act: () => window.act(),
          show() {
            try {
              window.act()
            } catch (error) {
              this.text = `Sorry Ada, card 4242: ${error.message}. Try again.`
              window.after?.(error)
            }
          },
        },
      }
      mount({ components: { Cart }, template: '<Cart owner="Ada"/>' })
    },
    [template, { deadClickAfter: PATIENCE, ...health }],
  )
  /** On the page's own clock, so that the client's earlier timers have run. */
  const pass = (delay) => opened.run((delay) => new Promise((resolve) => setTimeout(resolve, delay)), delay)
  async function press(times, selector = 'button') {
    await opened.page.click(selector, { clickCount: times, force: true })
    await pass(PATIENCE * 2 + 200)
  }
  return { ...opened, press }
}

describe.each(['2.6', '3'] as const)('Vue %s', (vue) => {
  test.for(['button', 'BaseButton'])('a dead %s is one warning that names who wrote it', async (tag) => {
    const { press, reports, report } = await openCart(vue, `<${tag} @click="nothing">Pay</${tag}>`)
    await press(2)
    await reports(0)
    await press(3)
    await press(3)
    const dead = await report()
    expect(dead).toMatchObject({ capture: 'dead-click', level: 'warning', message: 'Pressing "Pay" does nothing' })
    expect(dead.component.name).toBe('Cart')
  })

  test("an engine's message on the page is one error, with none of the text around it", async () => {
    const { run, press, report, batches } = await openCart(vue, '<button @click="show">Pay</button><p>{{ text }}</p>')
    await run(() => void (window.act = () => window.cart.total))
    await press(1)
    expect(await report()).toMatchObject({
      capture: 'shown',
      level: 'error',
      message: "Cannot read properties of undefined (reading 'total')",
      component: { name: 'Cart' },
      breadcrumbs: [{ type: 'route' }, { type: 'click' }],
    })
    expect(JSON.stringify(batches)).not.toMatch(/Ada|card 4242|Try again/)
  })
})

test.for([
  ['a UI library', 'element-plus', '<ElButton @click="nothing">Pay</ElButton>'],
  [
    'a ripple',
    '3',
    `<button onclick="this.style.position = 'relative'; this.insertAdjacentHTML('beforeend', '<i class=v-ripple></i>')">Pay</button>`,
  ],
  ['its utility classes', '3', '<button class="active:bg-red disabled:opacity-50">Pay</button>'],
])('%s does not hide a dead control', async ([_what, vue, template]) => {
  const { press, report } = await openCart(vue, template)
  await press(3)
  expect(await report()).toMatchObject({ capture: 'dead-click', component: { name: 'Cart' } })
})

test.for([
  ['a scroll just before the press', '@mouseup.once', 'scrollBy(0, 1)'],
  ["the client's own post", '@click', 'witness.flush()'],
])('%s does not hide a dead control', async ([_what, event, code]) => {
  const { run, press, reports } = await openCart('3', `<button ${event}="act">Pay</button><p style="height: 3000px"/>`)
  await run(`window.act = () => void ${code}; witness.captureMessage('Earlier')`)
  await press(3)
  expect(await reports(2)).toMatchObject([{ message: 'Earlier' }, { capture: 'dead-click' }])
})

test.for(
  Object.entries({
    request: `fetch('/hang')`,
    download: `Object.assign(document.createElement('a'), { href: 'data:,a', download: 'a.txt' }).click()`,
    copy: `navigator.clipboard.writeText('a').catch(() => {})`,
    sound: `new Audio().play().catch(() => {})`,
    window: `open('about:blank').close()`,
    dialog: `alert('Done')`,
    navigation: `history.pushState(null, '', '#paid')`,
    drawing: `document.querySelector('canvas').getContext('2d').clearRect(0, 0, 1, 1)`,
    scroll: `scrollBy(0, 1)`,
    'filled field': `document.querySelector('input').value = 'a'`,
    'ticked box': `document.querySelector('input').checked ^= 1`,
    'change of its own look': `document.querySelector('button').classList.toggle('liked')`,
    'late change': `setTimeout(() => document.body.append('Done'), ${PATIENCE / 2})`,
  }),
)('a control is alive if a %s follows', async ([_what, code]) => {
  const template = '<button @click="act">Pay</button><input><canvas style="height: 3000px"></canvas>'
  const { run, press, reports } = await openCart('3', template)
  await run(`window.act = () => void (${code}); 0`)
  await press(4)
  expect(await reports(0)).toEqual([])
})

test.for([
  ['has done its work', '<button @click="isOn = true">Start</button>{{ isOn }}'],
  ['is the chosen tab', '<button role="tab" aria-selected="true">All</button>'],
  ['looks chosen', '<li class="tab is-active"><button>All</button></li>'],
  ['says that it is disabled', '<button aria-disabled="true">Pay</button>'],
])('a control that %s may do nothing', async ([_why, template]) => {
  const { press, reports } = await openCart('3', template)
  await press(4)
  await press(3)
  expect(await reports(0)).toEqual([])
})

test('a control that throws is reported as that alone, and the hooks are gone afterwards', async () => {
  const { run, press, reports } = await openCart('3', '<button @click="act">Pay</button>')
  await run(
    () => void Object.assign(window, { act: () => fail('No total'), before: [fetch, HTMLElement.prototype.click] }),
  )
  await press(3)
  expect(await reports(1)).toMatchObject([{ capture: 'vue', count: 3 }])
  expect(await run(() => [before[0] === fetch, before[1] === HTMLElement.prototype.click])).toEqual([true, true])
})

test.for(['witness.captureError(error)', 'Promise.reject(error)', 'console.error(error)'])(
  'a shown error adds nothing to %s',
  async (code) => {
    const { run, press, report } = await openCart('3', '<button @click="show">Pay</button><p>{{ text }}</p>')
    await run(`window.act = () => window.cart.total; window.after = (error) => void ${code}; 0`)
    await press(1)
    expect((await report()).capture).not.toBe('shown')
  },
)

test.for([
  ['quoted', '<code>{{ text }}</code>', {}],
  ['hidden', '<p hidden>{{ text }}</p>', {}],
  ['masked', '<p data-witness-mask>{{ text }}</p>', {}],
  ['prose', '<p v-if="text">Price is not a function of size. The coupon is not defined.</p>', {}],
  ['on a page that has the checks off', '<p>{{ text }}</p>', { shownErrors: false, deadClickAfter: false }],
])('a message that is %s is no fault', async ([_what, markup, health]) => {
  const { run, press, reports } = await openCart('3', `<button @click="show">Pay</button>${markup}`, health)
  await run(() => void (window.act = () => window.cart.total))
  await press(1)
  if ('deadClickAfter' in health) await press(3)
  expect(await reports(0)).toEqual([])
})

test('a message is found at the end of a long page', async () => {
  const template = '<button @click="show">Pay</button><p v-if="text"><i v-for="n in 3000">{{ n }}</i>{{ text }}</p>'
  const { run, press, report } = await openCart('3', template)
  await run(() => void (window.act = () => window.settings.save()))
  await press(1)
  expect((await report()).message).toBe('window.settings.save is not a function')
})
