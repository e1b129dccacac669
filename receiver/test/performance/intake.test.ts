import { expect, test } from 'vitest'
import { CAPS } from '../../src/performance/caps.ts'
import { DAY, HOUR } from '../../src/time/units.ts'
import { about, timingReceiver, timings } from './support.ts'

const range = (length) => Array.from({ length }, (_, index) => index + 1)

test('two receivers on one database add up timings, views and visitors', async () => {
  const first = await timingReceiver()
  // In one process, a receiver that waits for SQLite's lock would keep the other from releasing it.
  await first.expire()
  const second = await timingReceiver(first.storage)
  await second.expire()
  for (const [index, receiver] of [first, second].entries()) {
    await Promise.all(
      range(20).map((value) =>
        receiver.measure(
          { views: ['/'], timings: timings('lcp', [(index * 20 + value) * 100]) },
          { 'user-agent': `browser ${value % 4}` },
        ),
      ),
    )
  }
  expect(await first.summary()).toMatchObject({
    views: 40,
    visitors: 4,
    metrics: { lcp: { count: 40, p50: about(2000), p75: about(3000), p95: about(3800) } },
  })
  expect(await first.store.db.selectFrom('performance_tallies').selectAll().execute()).toHaveLength(4)
})

test('visitors are told apart with no cookie, and neither address nor browser is stored', async () => {
  const { postBatch, summary, store } = await timingReceiver({ trustProxy: 1 })
  for (const address of ['203.0.113.7', '::ffff:203.0.113.7', '203.0.113.8']) {
    const response = await postBatch({ views: ['/'] }, { 'x-forwarded-for': address, 'user-agent': 'Lynx' })
    expect([response.status, response.headers.get('set-cookie')]).toEqual([202, null])
  }
  expect(await summary()).toMatchObject({ views: 3, visitors: 2 })
  for (const table of ['performance_labels', 'performance_series', 'performance_tallies'] as const) {
    expect(JSON.stringify(await store.db.selectFrom(table).selectAll().execute())).not.toMatch(/203\.0|Lynx/)
  }
})

test('page views are scaled up by the sample rate', async () => {
  const { measure, summary } = await timingReceiver()
  await measure({ sampleRate: 0.1, views: ['/', '/cart'] })
  expect(await summary()).toMatchObject({ views: 20, measuredViews: 2, visitors: 1 })
})

test('the longest batch is counted whole, and its visitor once', async () => {
  const { measure, summary } = await timingReceiver()
  await measure({ views: range(1000).map(() => '/'), timings: timings('lcp', range(1000)) })
  expect(await summary()).toMatchObject({
    views: 1000,
    visitors: 1,
    metrics: { lcp: { count: 1000, p50: about(500) } },
  })
})

test('a bad timing is refused with its reason, and the rest of the batch is kept', async () => {
  const { postBatch, summary } = await timingReceiver()
  const bad = [null, { metric: 'fid', value: 1 }, ...timings('lcp', [-1, NaN, 2 * DAY]), ...timings('step', [1])]
  const response = await postBatch({ views: [7, '/'], timings: [...bad, ...timings('lcp', [900])] })
  expect(await response.json()).toEqual({
    accepted: 2,
    refused: [
      'views[0]: expected string, received number',
      'timings[0]: expected object, received null',
      expect.stringMatching(/^timings\[1\]\.metric: expected one of/),
      expect.stringMatching(/^timings\[2\]\.value: must be at least 0/),
      'timings[3].value: expected number, received null',
      'timings[4].value: is over a day',
      'timings[5].name: is needed for this metric',
    ].map((message) => ({ code: 'invalid_batch', message })),
  })
  expect(await summary()).toMatchObject({ views: 1, metrics: { lcp: { count: 1, p50: about(900) } } })
})

test.each([
  [[], 'expected object'],
  [{ timings: 'fast' }, 'timings: expected array'],
  [{ timings: timings('lcp', range(1001)) }, '1,000'],
  [{ timings: [{ metric: 'lcp' }] }, 'timings[0].value'],
  [{ sampleRate: 0 }, 'sampleRate'],
])('a batch with nothing to keep gets a 400 that names the cause (%#)', async (batch, cause) => {
  const response = await (await timingReceiver()).postBatch(batch)
  expect(response.status).toBe(400)
  expect((await response.json()).error).toEqual({ code: 'invalid_batch', message: expect.stringContaining(cause) })
})

test('URLs lose their ids, queries and passwords, and patterns stay as they are', async () => {
  const { measure, summary } = await timingReceiver()
  const requests = ['get /api/orders/17?token=a', '/api/orders/18', 'PUT https://me:pw@api.example/users/a@b.org']
  await measure({
    views: ['https://shop.example/orders/17?tab=1', '/orders/:id', '/2024/:slug?'],
    timings: requests.map((name) => ({ metric: 'request', name, value: 5 })),
  })
  expect(await summary()).toMatchObject({
    routes: [{ route: '/orders/:id', views: 2 }, { route: '/2024/:slug?' }],
    named: [{ name: 'GET /api/orders/:id', count: 2 }, { name: 'PUT api.example/users/:id' }],
  })
})

test('names are made storable, short and one line, and filters spell them alike', async () => {
  const { measure, summary } = await timingReceiver()
  const name = `a\0b\r\nc\ud83d${'語'.repeat(5000)}`
  await measure({ environment: ' uat\n', release: 7, timings: timings('step', [5], { name, route: name }) })
  const { named } = await summary({ environment: 'uat ', release: '7' })
  expect(named).toMatchObject([{ name: `a\uFFFDb c\uFFFD${'語'.repeat(193)}…` }])
})

test('names past a cap are counted as (other), while names in use keep their place', async () => {
  const { measure, summary, clock } = await timingReceiver()
  const steps = (names) => ({ timings: names.map((name) => ({ metric: 'step', name: `step ${name}`, value: 5 })) })
  const counts = async () => Object.fromEntries((await summary({ hours: 1 })).named.map((row) => [row.name, row.count]))
  await measure(steps(range(CAPS.step + 30)))
  expect(Object.keys(await counts())).toHaveLength(CAPS.step + 1)
  expect(await counts()).toMatchObject({ '(other)': 30 })

  clock.now += 20 * HOUR
  await measure(steps(['new', 1]))
  expect(await counts()).toEqual({ '(other)': 1, 'step 1': 1 })

  clock.now += 20 * HOUR
  await measure(steps(['new', 1]))
  expect(await counts()).toEqual({ 'step new': 1, 'step 1': 1 })
})

test('releases, routes and environments are capped too, and no view is lost', async () => {
  const { measure, summary } = await timingReceiver()
  await measure({ views: range(CAPS.route + 5).map((index) => `/page-${index}`) })
  await Promise.all(range(CAPS.release + 5).map((release) => measure({ release, views: ['/page-1'] })))
  await Promise.all(range(CAPS.environment + 5).map((environment) => measure({ environment, views: ['/page-1'] })))
  const { views, routes, releases, environments } = await summary()
  expect(views).toBe(CAPS.route + CAPS.release + 10)
  const others = environments.filter((name) => name !== 'production')
  expect([routes.length, releases.length, others.length]).toEqual(
    [CAPS.route, CAPS.release, CAPS.environment].map((cap) => cap + 1),
  )
})

test.each(['production', 'prod-eu'])('previews that use up every cap take no name from %s', async (environment) => {
  const { measure, summary } = await timingReceiver()
  const steps = (names) => names.map((name) => ({ metric: 'step', name: `step ${name}`, value: 5 }))
  const views = range(CAPS.route).map((index) => `/page-${index}`)
  await measure({ environment: 'preview-1', views, timings: steps(range(CAPS.step)) })
  await Promise.all(
    range(CAPS.release).map((index) =>
      measure({ environment: `preview-${index}`, release: index, views: ['/page-1'] }),
    ),
  )

  const sent = { release: '2.0', views: ['/cart'], timings: steps(['pay']) }
  await measure({ ...sent, environment })
  expect(await summary({ environment })).toMatchObject({
    releases: ['2.0'],
    routes: expect.arrayContaining([expect.objectContaining({ route: '/cart', views: 1 })]),
    named: [{ name: 'step pay' }],
  })
  await measure({ ...sent, environment: 'preview-1' })
  expect((await summary({ environment: 'preview-1' })).releases).toContain('(other)')
})

test('combinations of names are capped', async () => {
  const { measure, summary, store, clock } = await timingReceiver()
  for (const part of range(CAPS.series / 1000)) {
    const rows = range(1000).map((index) => {
      return { project: 'default', kind: 'series' as const, value: `${part} ${index}`, last_hour: clock.now }
    })
    await store.write((tx) => tx.insertInto('performance_labels').values(rows).execute())
  }
  await measure({ release: '1', views: ['/a', '/b'] })
  expect(await summary()).toMatchObject({ releases: ['(other)'], routes: [{ route: '(other)', views: 2 }] })
})

test('timings expire after retentionDays, and leave no row behind', async () => {
  const { measure, summary, expire, store, clock } = await timingReceiver({ retentionDays: 7 })
  await measure({ views: ['/', '/old'] })
  clock.now += 5 * DAY
  await measure({ views: ['/'] })
  clock.now += 3 * DAY
  await expire()
  expect((await summary({ hours: 720 })).routes).toMatchObject([{ route: '/', views: 1 }])

  clock.now += 5 * DAY
  await expire()
  for (const table of ['performance_labels', 'performance_series', 'performance_tallies'] as const) {
    expect(await store.db.selectFrom(table).selectAll().execute()).toEqual([])
  }
})

test('a secret in a route or a name is masked, and a pattern stays whole', async () => {
  const { measure, summary } = await timingReceiver()
  const named = timings('server', [1], { name: 'GET /export?key=hunter2' })
  await measure({ views: ['/reset?token=hunter2', '/users/:id?'], timings: named })
  expect(await summary()).toMatchObject({
    routes: [{ route: '/reset?token=[masked]' }, { route: '/users/:id?' }],
    named: [{ name: 'GET /export?key=[masked]' }],
  })
})
