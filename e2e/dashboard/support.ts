import { createRequire } from 'node:module'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { ADMIN_TOKEN } from '../support/api.ts'
import { launchChromium } from '../support/browser.ts'

const axe = createRequire(import.meta.url)('axe-core')

/** One browser for the calling file. Gives a way to open a page, which fails its test on a script or policy error. */
export function useBrowser() {
  let browser
  beforeAll(async () => void (browser = await launchChromium()))
  afterAll(() => browser.close())

  return async function openPage(url: string, { signedIn = true, path = '', alsoAsks = url } = {}) {
    const context = await browser.newContext({
      permissions: ['clipboard-read', 'clipboard-write'],
      reducedMotion: 'reduce',
    })
    const page = await context.newPage()
    const faults: string[] = []
    const isExpected = (asked: string) => [url, alsoAsks].some((site) => asked.startsWith(`${site}/`))
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('console', (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()))
    page.on('request', (request) => isExpected(request.url()) || faults.push(`Asked for ${request.url()}`))
    onTestFinished(async () => {
      await context.close()
      expect(faults).toEqual([])
    })
    if (signedIn) await context.request.post(`${url}/api/session`, { data: { token: ADMIN_TOKEN } })
    await page.goto(`${url}/${path}`)
    return page
  }
}

export const titlesOn = (page) => page.getByRole('list', { name: 'Issues' }).getByRole('link').allTextContents()

/** Checks the page as it stands, in light at desktop width and in dark at phone width. */
export async function expectAccessible(page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source)
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1280],
  ]) {
    await page.setViewportSize({ width, height: 720 })
    await page.emulateMedia({ colorScheme })
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor()
    const { violations } = await page.evaluate(
      'axe.run({ iframes: false, preload: false, resultTypes: ["violations"] })',
    )
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')
    expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`))).toEqual([])
    await expect.poll(() => page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width)
  }
}

export const button = (page, name) => page.getByRole('button', { name, exact: true })
export const expectTitles = (page, titles) => expect.poll(() => titlesOn(page)).toEqual(titles)

/** The requests that change something, from now on. */
export function writesOf(page): string[] {
  const writes: string[] = []
  page.on(
    'request',
    (request) => request.method() === 'GET' || writes.push(`${request.method()} ${new URL(request.url()).pathname}`),
  )
  return writes
}

/** Lets the next write reach the receiver, and loses its answer. */
export function loseNextAnswer(page): Promise<void> {
  let isLost = false
  return page.route('**/api/**', async (route) => {
    if (isLost || route.request().method() === 'GET') return route.continue()
    isLost = true
    await route.fetch()
    await route.abort()
  })
}
