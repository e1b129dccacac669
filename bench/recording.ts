// What reproduction() adds to an answer on a healthy page.
import type { Browser } from 'playwright-core'
import { watchBusyTime } from './busy-time.ts'
import { withApp } from './with-app.ts'

export const ANSWER_BYTES = 100_000
const ANSWERS = 200

const row = (id: number) => ({
  id,
  name: `Customer ${id}`,
  email: `customer${id}@example.com`,
  tags: ['new'],
  total: 12.5,
})
const ANSWER = JSON.stringify(
  Array.from({ length: ANSWER_BYTES / JSON.stringify(row(100)).length }, (_, id) => row(id)),
)

/** Milliseconds of the main thread's CPU time for each answer that the app fetches and parses. */
export function timeAnswers(browser: Browser, isOn: boolean): Promise<number> {
  const setUp = `
    import { createWitness, reproduction } from '@vue-witness/plugin'
    app.use(createWitness({ endpoint: location.origin, router, extensions: [${isOn ? 'reproduction()' : ''}] }))`
  return withApp(browser, setUp, ANSWER, async (page) => {
    const busyTime = await watchBusyTime(page)
    const before = await busyTime()
    await page.evaluate(`(async () => {
      for (let index = 0; index < ${ANSWERS}; index++) await (await fetch('/api/rows?page=' + index)).json()
    })()`)
    return ((await busyTime()) - before) / ANSWERS
  })
}
