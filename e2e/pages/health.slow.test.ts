import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { pass, settled, until, useShop, watchLongFrames } from './support.ts'

const { open, uploadMaps, signalRenderers } = useShop()
const go = (page, path) => page.evaluate((to) => window.router.push(to), path)

describe.concurrent('a blank page', () => {
  const WAIT = 400
  const health = { blankAfter: WAIT, freezeAfter: false }

  /** A look that came late on a busy machine starts over, so this waits for a run of timers that are on time. */
  async function looked(page) {
    for (let start = 0; Date.now() - start > WAIT * 2 + 900; await pass(page, WAIT * 2)) start = Date.now()
  }

  test('gives one report, linked to the error before it', async (t) => {
    const shop = await open(t, { health })
    const page = await shop.visit('/broken')
    await looked(page)
    const error = (await shop.reports(page)).find(({ capture }) => capture === 'vue')
    await go(page, '/broken?again')
    await looked(page)
    expect((await shop.reports(page)).filter(({ capture }) => capture !== 'vue')).toMatchObject([
      { capture: 'blank-page', message: 'The page shows nothing on /broken', count: 1, relatedReportId: error.id },
    ])
  })

  test('is found after a route change too, behind wrappers and hidden text', async (t) => {
    const shop = await open(t, { health })
    const page = await shop.visit()
    await looked(page)
    expect(await shop.reports(page)).toEqual([])
    await go(page, '/empty')
    await looked(page)
    expect(await shop.reports(page)).toMatchObject([{ capture: 'blank-page', count: 1, relatedReportId: null }])
  })

  test('is judged by the element that `root` names', async (t) => {
    const shop = await open(t, { health: { ...health, root: 'main section' } })
    const page = await shop.visit('/markup', { markup: '<nav>Menu</nav><section></section>' })
    await looked(page)
    expect(await shop.reports(page)).toMatchObject([{ capture: 'blank-page' }])
  })

  test('is not a page with a spinner, a skeleton, a picture or a shadow root', async (t) => {
    const shop = await open(t, { health })
    const page = await shop.visit()
    for (const markup of [
      '<div style="width: 30px; height: 30px; border: 3px solid; border-radius: 50%"></div>',
      '<div style="height: 20px; background: #ccc"></div>',
      '<style>b { display: block; height: 9px } b::after { content: ""; border: 4px solid }</style><b></b>',
      '<canvas></canvas>',
    ]) {
      await page.evaluate(
        (html) => window.router.push('/empty').then(() => ((window.markup = html), window.router.push('/markup'))),
        markup,
      )
      await looked(page)
    }
    await page.$eval('main', (main) => void (main.attachShadow({ mode: 'open' }).innerHTML = 'Hello'))
    await go(page, '/markup?shadow')
    await looked(page)
    expect(await shop.reports(page)).toEqual([])
  })

  test.for([
    '<p role="progressbar">Loading</p>',
    '<div style="position: fixed; inset: 0">Loading</div>',
    '<style>@keyframes spin { to { rotate: 1turn } }</style><p style="animation: spin 1s infinite steps(2)">|</p>',
  ])('is not a slow load behind a spinner outside the root, until that goes (%#)', async (spinner, t) => {
    const shop = await open(t, { health })
    const page = await shop.visit()
    await page.evaluate((html) => {
      document.body.appendChild(document.createElement('aside')).innerHTML = html
      return window.router.push('/empty')
    }, spinner)
    await looked(page)
    expect(await shop.reports(page)).toEqual([])
    await page.$eval('aside', (aside) => aside.remove())
    await looked(page)
    expect(await shop.reports(page)).toMatchObject([{ capture: 'blank-page' }])
  })

  test('is not a hidden tab, until that is shown', async (t) => {
    const shop = await open(t, { health })
    const page = await shop.visit()
    await shop.visit('/away.html')
    await until(page, () => document.hidden)
    await go(page, '/empty')
    await pass(page, WAIT * 2)
    expect(await shop.reports(page)).toEqual([])
    await page.bringToFront()
    await looked(page)
    expect(await shop.reports(page)).toMatchObject([{ capture: 'blank-page' }])
  })
})

describe('a freeze', () => {
  const LIMIT = 800
  const LONGER = LIMIT + 200
  const health = { freezeAfter: LIMIT, blankAfter: false }

  /** Leaves out the load itself, which can take this long on a busy machine. */
  async function visit(t) {
    const shop = await open(t, { health })
    const page = await shop.visit('/', { blockFor: LONGER })
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))))
    const before = new Set((await shop.reports(page)).map(({ id }) => id))
    const freezes = async () => (await shop.reports(page)).filter(({ id }) => !before.has(id))
    return { shop, page, freezes, longFrames: await watchLongFrames(page, LIMIT) }
  }

  test('gives one report, with the last click and the blocking function in its .vue file', async (t) => {
    await uploadMaps()
    const { page, freezes, longFrames } = await visit(t)
    await page.click('#later')
    await longFrames()
    expect(await freezes()).toMatchObject([
      {
        capture: 'freeze',
        message: 'The page froze after a click on button#later',
        count: 1,
        data: { lastClick: 'button#later Later', duration: expect.toSatisfy((duration) => duration >= LONGER - 5) },
        frames: [{ file: 'src/Home.vue', line: 6, function: 'rebuildIndex' }],
      },
    ])
  })

  test('in a click handler names the element, and guesses at no line of the app', async (t) => {
    const { page, freezes, longFrames } = await visit(t)
    await page.click('#sort')
    await longFrames()
    const [freeze] = await freezes()
    expect(freeze.data).toMatchObject({ invoker: 'BUTTON#sort.onclick' })
    expect(freeze.frames.filter(({ inApp }) => inApp)).toEqual([])
  })

  test('needs no click', async (t) => {
    const { page, freezes, longFrames } = await visit(t)
    await page.evaluate(() => void setTimeout(window.rebuildIndex))
    await longFrames()
    expect(await freezes()).toMatchObject([{ capture: 'freeze', message: 'The page froze', count: 1 }])
  })

  test('is not an open dialog, whose answer still reaches the app', async (t) => {
    const { page, freezes, longFrames } = await visit(t)
    page.on('dialog', (dialog) =>
      setTimeout(() => (dialog.type() === 'beforeunload' ? dialog.dismiss() : dialog.accept('yes')), LONGER),
    )
    await page.click('#alert')
    await longFrames(1)
    await page.evaluate(() => addEventListener('beforeunload', (event) => event.preventDefault(), { once: true }))
    await page.click('#away')
    await longFrames(2)
    expect(await page.evaluate(() => prompt('Sure?'))).toBe('yes')
    expect(await freezes()).toEqual([])
  })

  test('is not sleep, work in a hidden tab, or a stay in the back-forward cache', async (t) => {
    const { shop, page, freezes } = await visit(t)
    await page.evaluate(() => (window.isSamePage = true))
    await signalRenderers('SIGSTOP')
    await sleep(LONGER)
    await signalRenderers('SIGCONT')

    await page.goto(`${shop.url}/away.html`)
    await sleep(LONGER)
    await page.goBack()
    expect(await page.evaluate(() => window.isSamePage)).toBe(true)

    await shop.visit('/away.html')
    await until(page, () => document.hidden)
    await page.evaluate(
      () => new Promise((resolve) => [window.rebuildIndex, resolve].forEach((task) => setTimeout(task))),
    )
    await page.bringToFront()
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 100))))
    expect(await freezes()).toEqual([])
  })
})

describe('a crash', () => {
  const health = { blankAfter: false, freezeAfter: false }

  test('of a killed renderer gives one report on the next visit, with the page as it was', async (t) => {
    const shop = await open(t, { health })
    const page = await settled(await shop.visit('/', { blockFor: 0 }))
    await page.click('#sort')
    await go(page, '/orders/17')
    await signalRenderers('SIGKILL')

    expect(await shop.reports(await settled(await shop.visit()))).toHaveLength(1)
    expect(await shop.reports(await settled(await shop.visit()))).toMatchObject([
      {
        capture: 'crash',
        level: 'fatal',
        count: 1,
        release: '1.0',
        location: `${shop.url}/orders/17`,
        route: { pattern: '/orders/:id' },
        breadcrumbs: [{ message: '/' }, { message: 'button#sort Sort' }, { message: '/orders/17' }],
      },
    ])
  })

  test('does not fail the visit that reports it', async (t) => {
    const shop = await open(t, { health })
    await settled(await shop.visit())
    await signalRenderers('SIGKILL')

    const page = await shop.visit('/away.html')
    const sent = []
    page.on('request', (request) => request.url().endsWith('/reports') && sent.push(...JSON.parse(request.postData())))
    await page.goto(shop.url)
    await settled(page)
    await page.evaluate(() => window.witness.captureMessage('later') && window.witness.flush())
    const visit = expect.any(String)
    expect(sent).toMatchObject([
      { capture: 'crash', visit },
      { message: 'later', visit },
    ])
    expect(sent[0].visit).not.toBe(sent[1].visit)
  })

  test('is not a hidden tab that is discarded', async (t) => {
    const shop = await open(t, { health })
    await settled(await shop.visit())
    await settled(await shop.visit('/away.html'), 0)
    await signalRenderers('SIGKILL')
    expect(await shop.reports(await settled(await shop.visit()))).toEqual([])
  })

  test('is not a reload, a closed tab, or a page in the back-forward cache', async (t) => {
    const shop = await open(t, { health })
    const page = await settled(await shop.visit())
    await page.reload()
    await settled(page)
    await page.evaluate(() => (window.isSamePage = true))
    await page.goto(`${shop.url}/orders/17`)
    await settled(page)
    await page.goBack()
    await settled(page)
    expect(await page.evaluate(() => window.isSamePage)).toBe(true)
    await page.close()
    expect(await shop.reports(await settled(await shop.visit()))).toEqual([])
  })

  test('is not a second tab that is visible too, even one held up by alert()', async (t) => {
    const shop = await open(t, { health })
    const first = await settled(await shop.visit())
    await Promise.all([
      new Promise((resolve) => first.once('dialog', resolve)),
      first.evaluate(() => void setTimeout(alert)),
    ])
    const second = await first.browserContext().newPage({ type: 'window' })
    await second.goto(shop.url)
    expect(await shop.reports(await settled(second, 2))).toEqual([])
  })
})
