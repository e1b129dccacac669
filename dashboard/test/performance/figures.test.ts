import { formatMetric } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { compareReleases } from '../../src/performance/comparison.ts'
import { waterfallOf } from '../../src/performance/waterfall.ts'
import { releaseOptions } from '../../src/ui/format.ts'

const metricsOf = (values, count = 100) =>
  Object.fromEntries(Object.entries(values).map(([metric, p75]) => [metric, { count, p75 }]))

test('a waterfall hangs the phases on first byte, DOM ready and full load', () => {
  const metrics = metricsOf({
    dns: 20,
    tls: 30,
    firstByte: 400,
    download: 50,
    domReady: 900,
    loadHandler: 10,
    load: 1200,
  })
  expect(waterfallOf(metrics, 'p75').map(({ metric, start, end }) => `${metric} ${start}-${end}`)).toEqual([
    'dns 0-20',
    'tls 20-50',
    'firstByte 50-400',
    'download 400-450',
    'domReady 450-900',
    'loadHandler 1190-1200',
    'load 0-1200',
  ])
})

test('no bar runs backwards where the parts add up to more than the whole', () => {
  expect(waterfallOf(metricsOf({ dns: 500, firstByte: 400 }), 'p75')[1]).toMatchObject({ start: 400, end: 400 })
})

test('a comparison calls only a clear change with enough values better or worse, and puts the worst first', () => {
  const earlier = { ...metricsOf({ lcp: 4000, inp: 100, cls: 0, load: 1, dns: 10 }), ...metricsOf({ fcp: 1000 }, 3) }
  const later = metricsOf({ lcp: 3000, inp: 104, cls: 0.2, fcp: 500, dns: 20 })
  expect(compareReleases({ metrics: earlier, named: [] }, { metrics: later, named: [] }, 'p75')).toMatchObject([
    { metric: 'cls', change: null, verdict: 'worse' },
    { metric: 'dns', change: 1, verdict: 'worse' },
    { metric: 'lcp', change: -0.25, verdict: 'better' },
    { metric: 'inp', verdict: 'same' },
    { metric: 'fcp', change: -0.5, verdict: 'few values' },
  ])
})

test.each([
  ['dns', 0.44, '0.4 ms'],
  ['lcp', 999.4, '999 ms'],
  ['lcp', 999.6, '1.00 s'],
  ['step', 1_234_567, '1235 s'],
  ['cls', 0.126, '0.13'],
  ['memory', 14_260_000, '14.3 MB'],
] as const)('%s of %d reads as %s', (metric, value, text) => {
  expect(formatMetric(metric, value)).toBe(text)
})

test('releases are offered in the order given, even if their names are numbers', () => {
  expect([...releaseOptions(['42', 'beta', '41']).keys()]).toEqual(['42', 'beta', '41'])
})
