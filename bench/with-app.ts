import type { Browser, Page } from 'playwright-core'
import { bundleApp, FIXTURES } from '../e2e/client/support/bundle.ts'
import { serveSite } from '../e2e/support/site.ts'

const PAGE = '<!doctype html><div id="app"></div><script type="module" src="/app.js"></script>'

/** Opens a production build of a small app. Every request to its API or its receiver gets this answer. */
export async function withApp<Result>(
  browser: Browser,
  setUp: string,
  answer: string,
  use: (page: Page) => Promise<Result>,
): Promise<Result> {
  const { code } = await bundleApp(setUp)
  const site = await serveSite(FIXTURES, ({ url }, response) => {
    if (url === '/app.js') return response.setHeader('content-type', 'text/javascript').end(code)
    return url!.startsWith('/api/')
      ? response.setHeader('content-type', 'application/json').end(answer)
      : response.end(PAGE)
  })
  const page = await browser.newPage()
  try {
    await page.goto(site.url)
    return await use(page)
  } finally {
    await page.close()
    await site.close()
  }
}
