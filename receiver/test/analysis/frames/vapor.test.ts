import { expect, test } from 'vitest'
import { frameAt, mapOf } from './artifacts.ts'

const FILE = '../../src/Trip.vue'
const CONTENT = [
  '<script setup vapor>',
  'const trip = useTrip()',
  'const summary = () => [trip.driver.licence, trip.stops]',
  '</script>',
  '<template>',
  '  <p>{{ trip.stops.map((stop) => stop.town) }}</p>',
  '  <p>{{ trip.driver.licence.kind }}</p>',
  '  <p>{{ trip.driver.licence.year }} {{ trip.driver.name }}</p>',
  '</template>',
].join('\n')

/** An effect as Vapor compiles it, in pieces with the line and column that each is mapped to. */
const PIECES: [string, number, number][] = [
  ['x={setup(){let e=u();return f(()=>{', 2, 0],
  ['let t=e.', 1, 0],
  ['driver,n=t.', 1, 5],
  ['licence;', 1, 5],
  ['s(a,e.stops.map(t=>t.', 6, 8],
  ['town)),', 6, 37],
  ['s(b,n.kind),', 7, 8],
  ['s(c,n.year+t.name)}),a}}', 8, 8],
]
const script = PIECES.map(([code]) => code).join('')
const map = mapOf({ [FILE]: CONTENT }, ...PIECES.map(([code, ...place]) => [script.indexOf(code), FILE, ...place]))
const frameOf = (name: string) => frameAt({ map, script }, script.indexOf(name) + 1)

test.each(['driver', 'licence'])(
  'the shared read of %s has the line of the first expression that needs it',
  async (name) => {
    expect(await frameOf(name)).toMatchObject({ file: 'src/Trip.vue', line: 7, function: 'template' })
  },
)

test('shared reads are not taken for a shifted map', async () => {
  expect(await frameOf('town')).toMatchObject({ line: 6, function: 'template' })
})
