import { expect, test } from 'vitest'
import { useStage } from './support/stage.ts'

const stage = useStage()

/** Starts a client that records, lets `act` use the page, and gives the recording of a fault after that. */
async function record(act, vue: '3' | 'axios-0' = '3', options = '') {
  const opened = await stage.open(vue, { isolated: true })
  await opened.run(`start({ extensions: [VueWitness.reproduction()], ${options} }); 0`)
  await act(opened)
  const sent = opened.page.waitForResponse(/\/recording$/)
  await opened.run(() => void witness.captureError(new Error('Gone')))
  expect((await sent).status()).toBe(202)
  return { ...opened, recording: (await sent).request().postDataJSON() }
}

/** The answer's body, as it is recorded. */
async function masked(body, act = async (_opened) => {}) {
  const { recording } = await record(async (opened) => {
    await act(opened)
    await opened.page.route('**/data', (route) => route.fulfill({ json: body }))
    await opened.run(() => fetch('/data').then((response) => response.json()))
  })
  return JSON.parse(recording.events.at(-1).body)
}

test('stand-ins keep the form of a value, and the same text gets the same one', async () => {
  const found = await masked({
    name: ['Zyxw Qvut', 'zyxw@qvut.example', '张三丰', 'https://qvut.example/zyxw?id=76543'],
    file: '/zyxw/Zyxw Qvut',
    phone: '18876543210',
    id: [76_543, '76543', 7, -7.65, 0, null, true],
    time: ['1987-06-05T04:03:02+02:00', '2099-01-01', '1987/06/04'],
  })
  expect(JSON.stringify(found)).not.toMatch(/zyxw|qvut|张|7654|1987|2099/i)
  const [first, last] = found.name[0].split(' ')
  expect(found.name).toEqual([
    expect.stringMatching(/^\w{4} \w{4}$/),
    expect.stringContaining(`${first}@${last}.`),
    expect.stringMatching(/^\w{3}$/),
    expect.stringMatching(`^https://${last}.\\w{7}/${first}\\?id=${found.id[0]}$`),
  ])
  expect(found.id).toEqual([expect.any(Number), `${found.id[0]}`, 7, expect.any(Number), 0, null, true])
  expect(found.file).toBe(`/${first}/${found.name[0]}`)
  expect(found.phone).toBe('13000000001')
  expect(found.id[3]).not.toBe(-7.65)
  expect(found.time.map((time) => Math.sign(Date.parse(time) - Date.now()))).toEqual([-1, 1, -1])
})

test("the app's own words stay, unless they are secrets, places, keys of a map, or were typed", async () => {
  const body = {
    type: ['button', 'error', 'warning'],
    secret: 'button',
    pin: 123,
    address: { type: 'button', cityName: 'button' },
    path: '/zyxw/:endpoint/:qvut',
    session: { type: 'button', token: 'button' },
    values: { zyxw: 1, qvut: 2, error: 3 },
  }
  const found = await masked(body, async ({ run, page }) => {
    await run(() => void document.body.append(document.createElement('input')))
    await page.locator('input').pressSequentially('Warning')
    for (let left = 'Warning'.length; left > 0; left--) await page.keyboard.press('Backspace')
    await page.locator('input').pressSequentially('errors')
  })
  expect(found.type).toEqual(['button', 'error', expect.stringMatching(/^x{6}/)])
  expect(found.path).toMatch(/^\/xxx\w\/:endpoint\/:xxx\w$/)
  const standIn = expect.stringMatching(/^x{5}/)
  expect(found).toMatchObject({ secret: standIn, session: { type: 'button', token: standIn } })
  expect(Object.values(found.address)).toEqual(['button', standIn])
  expect(JSON.stringify([found.pin, found.values])).not.toMatch(/123|zyxw|qvut/)
})

test('a password gives away neither its length nor its punctuation, wherever it is kept', async () => {
  const found = await masked([{ password: 'z-y' }, { oldPwd: 'zyxw, qvut & zyxw?' }, { url: '/in?password=zyxw!' }])
  const same = 'Xx1!xxxxxxxx'
  expect(found.flatMap(Object.values)).toEqual([same, same, `/in?password=${same}`])
})

test('a long visit is cut to its last page and a bounded size, and says so', async () => {
  const { recording } = await record(async ({ page, run }) => {
    await page.route('**/data/*', (route) => route.fulfill({ json: { text: 'zyxw '.repeat(20_000) } }))
    await page.keyboard.press('Escape')
    await run(async () => {
      for (let index = 0; index < 12; index++) {
        if (index === 3) history.pushState(null, '', '/vue/3?page=2')
        await (await fetch(`/data/${index}`)).json()
      }
    })
  })
  const events = recording.events.map(({ action, value, url }) => url ?? `${action} ${value}`)
  expect([events[0], events.at(-1), recording.isCut]).toEqual(['/data/0', '/data/11', true])
  expect(events.filter((event) => !event.startsWith('/'))).toEqual(['navigate /vue/3?page=2'])
  expect(JSON.stringify(recording).length).toBeLessThan(700_000)
})

test('the app gets its answers and failures as before, and a stream is not held open', async () => {
  const { recording } = await record(async ({ run }) => {
    const outcomes = await run(async () => {
      const stream = await fetch('/stream')
      await stream.body.cancel()
      const aborted = fetch('/hang', { signal: AbortSignal.timeout(1) }).catch(({ name }) => name)
      void fetch('/hang?page=1')
      return [await aborted, await fetch('/reset').catch(({ name }) => name), (await axios.get('/json?body=[1]')).data]
    })
    expect(outcomes).toEqual(['TimeoutError', 'TypeError', [1]])
  }, 'axios-0')
  expect(recording.events.map(({ status, body }) => [status, body])).toEqual([
    [200, undefined],
    [0, ''],
    [200, '[1]'],
    [undefined, undefined],
  ])
})

test('plain text of unknown length is recorded once the app has read it', async () => {
  const { recording } = await record(async ({ run }) => {
    const read = await run(async () => [
      await (await fetch('/chunked?body=1')).text(),
      await (await fetch('/chunked?body=[2]')).json(),
      (await axios.get('/chunked?body=3')).data,
      (await axios.get('/chunked?body=4', { responseType: 'blob' })).data.size,
    ])
    expect(read).toEqual(['1', [2], 3, 1])
  }, 'axios-0')
  expect(recording.events.map(({ status, body }) => `${status} ${body}`)).toEqual([
    '200 1',
    '200 [2]',
    '200 3',
    '200 {}',
  ])
})

test('a report that beforeSend drops has no recording, and reading the scripts leaves no step', async () => {
  const posts = []
  const { run, reports } = await record(
    async ({ page, run }) => {
      page.on('request', (request) => request.url().endsWith('/recording') && posts.push(request))
      await run(() => (witness.captureError(new Error('Dropped')), witness.flush()))
    },
    '3',
    "beforeSend: ({ message }) => message !== 'Dropped'",
  )
  expect(posts).toHaveLength(1)
  await run(() => void witness.captureMessage('Later'))
  expect((await reports(2))[1].breadcrumbs.map(({ type }) => type)).not.toContain('request')
})
