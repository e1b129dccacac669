// What the checks for dead controls and shown errors add to a click on a large page.
import type { Browser } from 'playwright-core'
import { watchBusyTime } from './busy-time.ts'
import { withApp } from './with-app.ts'

export const NODES = 10_000
const CLICKS = 200
/** Long enough for the page to have been read. */
const REST = 1000

/** A table with a field and a button in each row. Each button works, and is pressed once, which is the dearest press. */
const PAGE = `
  const row = (index) => '<tr><td>Order ' + index + '<td><b>Paid</b><td><i>Sent</i><td><input><td><button>Mark</button>'
  const table = document.body.appendChild(document.createElement('table'))
  table.innerHTML = Array.from({ length: ${NODES / 14} }, (_, index) => row(index)).join('')
  table.onclick = ({ target }) => (target.textContent = 'Marked')
  table.hidden = true`

/** Milliseconds of the main thread's CPU time for each click. The table is hidden, so that no layout drowns them. */
export function timeClicks(browser: Browser, isOn: boolean): Promise<number> {
  const options = isOn ? '' : 'deadClickAfter: false, shownErrors: false'
  const setUp = `
    import { createWitness, pageHealth } from '@vue-witness/plugin'
    app.use(createWitness({ endpoint: location.origin, router, extensions: [pageHealth({ blankAfter: false, ${options} })] }))
    ${PAGE}`
  return withApp(browser, setUp, '{}', async (page) => {
    await page.waitForTimeout(REST)
    const busyTime = await watchBusyTime(page)
    const before = await busyTime()
    await page.evaluate(`(async () => {
      for (const button of [...document.querySelectorAll('button')].slice(0, ${CLICKS})) {
        button.click()
        await new Promise((resolve) => setTimeout(resolve, 5))
      }
    })()`)
    await page.waitForTimeout(REST)
    return ((await busyTime()) - before) / CLICKS
  })
}
