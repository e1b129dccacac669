import { formatMetric, METRIC_BANDS, rateMetric } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { performanceLines } from '../../src/performance/digest.ts'
import { DAY, HOUR } from '../../src/time/units.ts'
import { about, NOON, timingReceiver, timings } from './support.ts'

test('every period counts each of its hours once, whichever days it crosses', async () => {
  const { measure, summary, clock } = await timingReceiver()
  for (let hour = 0; hour <= 96; hour += 4) {
    clock.now = NOON + hour * HOUR
    await measure({ views: ['/'] })
  }
  for (const hours of [1, 4, 5, 13, 24, 36, 37, 38, 61, 97]) {
    expect((await summary({ hours })).views, `${hours} hours`).toBe(Math.ceil(hours / 4))
  }
  expect(await summary({ hours: 24, until: '2026-03-12T00:30:00+01:00' })).toMatchObject({
    from: '2026-03-11T00:00:00.000Z',
    to: '2026-03-12T00:00:00.000Z',
    views: 6,
    visitors: 1,
  })
})

test('figures are kept apart by environment, release and route', async () => {
  const { measure, summary, clock } = await timingReceiver()
  await measure({ release: 'gone', views: ['/'] })
  clock.now += 2 * DAY
  await measure({ release: 'b', timings: [...timings('lcp', [4000]), ...timings('lcp', [100], { route: '/cart' })] })
  clock.now += HOUR
  await measure({ release: 'a', timings: timings('lcp', [2000]) })
  await measure({ environment: 'uat', release: 'c', timings: timings('lcp', [9000]) })

  expect(await summary({ release: 'b', route: '/' })).toMatchObject({
    metrics: { lcp: { count: 1, p95: about(4000) } },
    releases: ['a', 'b'],
    environments: ['production', 'uat'],
  })
  expect((await summary()).metrics.lcp).toMatchObject({ count: 3, p50: about(2000), p95: about(4000) })
})

test('a trend has a point for each hour or day, empty where nothing was measured', async () => {
  const { measure, trend, clock } = await timingReceiver()
  await measure({ timings: timings('request', [100], { name: 'GET /a' }) })
  clock.now += 2 * HOUR
  await measure({ timings: ['GET /a', 'GET /b'].flatMap((name) => timings('request', [300], { name })) })

  expect(await trend({ metric: 'request', name: 'GET /a', hours: 3 })).toMatchObject({
    step: 'hour',
    points: [
      { time: '2026-03-10T12:00:00.000Z', percentiles: { count: 1, p50: about(100) } },
      { time: '2026-03-10T13:00:00.000Z', percentiles: null },
      { time: '2026-03-10T14:00:00.000Z', percentiles: { count: 1, p50: about(300) } },
    ],
  })
  const { step, points } = await trend({ metric: 'request', hours: 168 })
  expect([step, points.length]).toEqual(['day', 8])
  expect(points[7]).toMatchObject({ time: '2026-03-10T00:00:00.000Z', percentiles: { count: 3 } })
})

test('reading needs the admin token and a sound query', async () => {
  const { request } = await timingReceiver()
  const status = async (rest, token?) =>
    (await request('GET', `/api/projects/default/performance${rest}`, undefined, token)).status
  expect([await status('', 'wrong'), await status('/trend?metric=lcp', 'wrong')]).toEqual([401, 401])
  expect([await status('?hours=0'), await status('?until=soon'), await status('/trend')]).toEqual([400, 400, 400])
})

test('the digest tells traffic, vitals, what changed and what is slowest', async () => {
  const { measure, store, clock } = await timingReceiver()
  const five = (metric, value, fields = {}) => timings(metric, Array(5).fill(value), fields)
  const lines = () =>
    performanceLines(store.db, { project: 'default', environment: 'production', from: NOON + DAY, to: NOON + 2 * DAY })
  await measure({ timings: [...five('lcp', 5000), ...five('inp', 120)] })
  expect(await lines()).toEqual([])

  clock.now += DAY
  await measure({
    views: ['/', '/cart'],
    timings: [
      ...five('lcp', 1000),
      ...five('lcp', 3000, { route: '/cart' }),
      ...five('inp', 124),
      ...five('request', 800, { name: 'GET /api/cart' }),
      ...timings('request', [9000], { name: 'GET /api/once' }),
    ],
  })
  expect(await lines()).toEqual([
    '2 page views by 1 visitor.',
    expect.stringMatching(/^LCP is [23]\.\d\d s at p75 \(needs improvement\), down from [45]\.\d\d s\.$/),
    expect.stringMatching(/^INP is 12\d ms at p75 \(good\)\.$/),
    expect.stringMatching(/^The slowest page is \/cart, with an LCP of [23]\.\d\d s at p75\.$/),
    expect.stringMatching(/^The slowest API call is GET \/api\/cart, with (79|80)\d ms at p75\.$/),
  ])
})

test('a value on a limit has the better rating, and one just over it has the worse and reads as over it', async () => {
  const { measure, summary, trend, store } = await timingReceiver()
  for (const [metric, limits] of Object.entries(METRIC_BANDS))
    for (const limit of limits)
      for (const value of [limit * 0.9999, limit, limit * 1.0001]) {
        const route = `/${metric}-${value}`.replaceAll(/\d|\./g, (sign) => 'abcdefghij'[sign] ?? 'x')
        await measure({ timings: timings(metric, [value], { route }) })
        const { p75 } = (await summary({ route })).metrics[metric]
        expect([value, p75, rateMetric(metric, p75)]).toEqual([value, about(value), rateMetric(metric, value)])
        expect(parseFloat(formatMetric(metric, p75)) > parseFloat(formatMetric(metric, limit))).toBe(value > limit)
      }

  await measure({
    environment: 'uat',
    timings: [...timings('lcp', [2500]), ...timings('inp', [500]), ...timings('cls', [0.1])],
  })
  expect((await trend({ environment: 'uat', metric: 'lcp' })).points.at(-1).percentiles.p75).toBe(2500)
  expect(
    await performanceLines(store.db, { project: 'default', environment: 'uat', from: NOON, to: NOON + DAY }),
  ).toEqual(['LCP is 2.50 s at p75 (good).', 'INP is 500 ms at p75 (needs improvement).', 'CLS is 0.10 at p75 (good).'])
})
