import { describe, expect, test } from 'vitest'
import { compareApp, sfc } from './support.ts'

const steps = (...all) => ({ breadcrumbs: all.map((data) => ({ type: 'store', message: '', data })) })
const changedLines = (diff) => diff?.match(/^[+-](?![+-]).*/gm).map((line) => line[0] + line.slice(1).trim())

const ROWS = '<li v-for="book in shelf.books">{{ ①book.title }}</li>'
const SHELF = sfc(`import { useShelf } from '@/stores/shelf'\nconst shelf = useShelf()`, ROWS)
const LEND = '«filter((book) => book.id !== id)|map((book) => (book.id === id ? undefined : book))»'
const optionStore = (actions: string) =>
  `export const useShelf = defineStore('shelf', {\nstate: () => ({ books: [], title: '' }),\nactions: {\n${actions}\n} })`
const SETUP_STORE = `export const useShelf = defineStore('shelf', () => {
  const books = ref<Book[]>([])
  const title = ref('«Books|Shelf»')
  const lend = (id: number) => {
    books.value = books.value.${LEND}
  }
  return { books, lend }
})`
const vuexModule = (mutation: string, action: string) => `export default {
  namespaced: true,
  state: () => ({ books: [] }),
  getters: { all: (state) => state.books },
  mutations: {
    [SET_BOOKS](state, books) {
      ${mutation}
    },
  },
  actions: {
    lend({ commit, state }, id) {
      ${action}
    },
  },
}`
const LENT = steps({ store: 'shelf', action: 'lend' })
const DISPATCHED = steps({ action: 'shelf/lend' }, { mutation: 'shelf/SET_BOOKS' })
const VUEX_ACTION = {
  'src/store/shelf.js': vuexModule('state.books = books', `commit(SET_BOOKS, state.books.${LEND})`),
}

describe("a store's action", () => {
  const OPTIONS = { 'src/stores/shelf.js': optionStore(`lend(id) {\nthis.books = this.books.${LEND}\n}`) }
  const list = (script: string, books: string, attributes?: string) => ({
    'src/Shelf.vue': sfc(script, ROWS.replace('shelf.books', books), attributes),
  })

  test.each([
    ['in an option store', { ...OPTIONS, 'src/Shelf.vue': SHELF }, LENT],
    ['in a setup store', { 'src/stores/shelf.ts': SETUP_STORE, 'src/Shelf.vue': SHELF }, LENT],
    [
      'that is imported for the app',
      { ...OPTIONS, ...list('const { books } = storeToRefs(useShelf())', 'books') },
      LENT,
    ],
    [
      'behind mapState',
      { ...OPTIONS, ...list(`export default { computed: { ...mapState(useShelf, ['books']) } }`, 'books', '') },
      LENT,
    ],
    [
      'that uses $patch',
      {
        'src/stores/shelf.js': optionStore(`lend(id) {\nthis.$patch({ books: this.books.${LEND} })\n}`),
        'src/Shelf.vue': SHELF,
      },
      LENT,
    ],
    [
      'that deletes an item',
      {
        'src/stores/shelf.js': optionStore(`lend(i) {\n«this.books.splice(i, 1)|delete this.books[i]»\n}`),
        'src/Shelf.vue': SHELF,
      },
      LENT,
    ],
    [
      'that is read with no variable',
      { ...OPTIONS, ...list('const books = computed(() => useShelf().books)', 'books') },
      LENT,
    ],
    [
      'whose state is mapped to another name',
      { ...OPTIONS, ...list(`export default { computed: { ...mapState(useShelf, { rows: 'books' }) } }`, 'rows', '') },
      LENT,
    ],
    [
      'in a store that is not named as a composable',
      {
        'src/stores/shelf.js': OPTIONS['src/stores/shelf.js'].replace('useShelf', 'shelfStore'),
        'src/Shelf.vue': SHELF.replaceAll('useShelf', 'shelfStore'),
      },
      LENT,
    ],
    [
      'that sets the index of the missing item',
      {
        'src/stores/shelf.js': optionStore(`lend(id) {\nthis.chosen = «0|id»\n}`),
        'src/Shelf.vue': SHELF.replace(ROWS, '{{ ①shelf.books[shelf.chosen].title }}'),
      },
      { ...LENT, expression: 'shelf.books[shelf.chosen]' },
    ],
    [
      'that calls another action',
      {
        'src/stores/shelf.js': optionStore(
          `lend(id) {\nthis.«load|blank»()\n},\nblank() {\nthis.books = [undefined]\n}`,
        ),
        'src/Shelf.vue': SHELF,
      },
      LENT,
    ],
    ['in Vuex', { ...VUEX_ACTION, ...list('export default {}', '$store.state.shelf.books', '') }, DISPATCHED],
    [
      "behind Vuex's getter",
      { ...VUEX_ACTION, ...list(`export default { computed: { ...mapGetters('shelf', ['all']) } }`, 'all', '') },
      DISPATCHED,
    ],
    [
      "behind Vuex's mapState with a function",
      {
        ...VUEX_ACTION,
        ...list(`export default { computed: mapState({ rows: (state) => state.shelf.books }) }`, 'rows', ''),
      },
      DISPATCHED,
    ],
    [
      'behind a computed that reads $store',
      {
        ...VUEX_ACTION,
        ...list(`export default { computed: { books() { return this.$store.state.shelf.books } } }`, 'books', ''),
      },
      DISPATCHED,
    ],
    [
      "behind Vuex's useStore",
      {
        ...VUEX_ACTION,
        ...list(
          `import { useStore } from 'vuex'\nconst store = useStore()\nconst books = computed(() => store.state.shelf.books)`,
          'books',
        ),
      },
      DISPATCHED,
    ],
    [
      'whose state a parent passes down',
      {
        ...OPTIONS,
        'src/Shelf.vue': SHELF.replace(ROWS, '<book-row v-for="book in shelf.books" :item="book" />'),
        'src/BookRow.vue': sfc(`defineProps(['item'])`, '{{ ①item.title }}'),
      },
      { ...LENT, expression: 'item' },
    ],
  ])('%s is shown first', (_name, app, scene) => {
    const { difference } = compareApp(app, { expression: 'book', ...scene })
    expect(difference).toMatchObject({ name: 'lend', reason: 'action', others: [] })
    expect(changedLines(difference.diff)).toHaveLength(2)
  })

  test("Vuex's mutation is found by its constant", () => {
    const store = vuexModule('state.books = «books|[...books, undefined]»', 'commit(SET_BOOKS, [])')
    const app = { 'src/store/shelf.js': store, ...list('export default {}', '$store.state.shelf.books', '') }
    expect(compareApp(app, { expression: 'book', ...DISPATCHED }).difference).toMatchObject({
      name: 'SET_BOOKS',
      reason: 'action',
    })
  })

  test('is found with no finding, and with no steps', () => {
    const app = { ...OPTIONS, 'src/Shelf.vue': SHELF }
    expect(compareApp(app, LENT).difference).toMatchObject({ name: 'lend', reason: 'action' })
    expect(compareApp(app, { expression: 'book' }).difference).toMatchObject({ name: 'lend', reason: 'writer' })
  })

  test.each([
    ['changes other state', `lend(id) {\nthis.books = load()\nthis.title = '«Lent|On loan»'\n}`],
    ['only logs more', `lend(id) {\n«|console.log(id)\n»this.books = load()\n}`],
    ['did not run', `lend(id) {\nthis.books = load()\n},\nclear() {\nthis.books = «[]|[null]»\n}`],
  ])('that %s is not shown', (_name, actions) => {
    const app = { 'src/stores/shelf.js': optionStore(actions), 'src/Shelf.vue': SHELF }
    expect(compareApp(app, { expression: 'book', ...LENT }).difference).toMatchObject({ diff: null, others: [] })
  })

  test('of another store is not shown, though it has the same names', () => {
    const other = OPTIONS['src/stores/shelf.js'].replace('useShelf', 'useLoans').replace("'shelf'", "'loans'")
    const app = { 'src/stores/shelf.js': optionStore(''), 'src/stores/loans.js': other, 'src/Shelf.vue': SHELF }
    const scene = { expression: 'book', ...steps({ store: 'loans', action: 'lend' }) }
    expect(compareApp(app, scene).difference).toMatchObject({ diff: null, others: [] })
  })
})

const CITY = '<p>{{ ①trip.hotel.city }}</p>'
const inTrip = (script: string, template = CITY, attributes?: string) => ({
  'src/Trip.vue': sfc(script, template, attributes),
})
const TRIP = { expression: 'trip.hotel' }

test.each([
  [
    'its first value',
    inTrip('const trip = ref({\nhotel: «{}|null»,\n})'),
    null,
    'writer',
    ['-hotel: {},', '+hotel: null,'],
  ],
  [
    'a field that is gone from data',
    inTrip('export default { data: () => ({ trip: {\n«hotel|stay»: {},\n} }) }', CITY, ''),
    'data',
    'writer',
    ['-hotel: {},', '+stay: {},'],
  ],
  [
    "a prop's default",
    inTrip('defineProps({ trip: {\ntype: Object,\n«default: () => ({ hotel: {} }),\n|»} })'),
    null,
    'writer',
    ['-default: () => ({ hotel: {} }),'],
  ],
  [
    'a function that sets it',
    inTrip('const trip = ref({})\nfunction cancel() {\ntrip.value.hotel = «{}|null»\n}'),
    'cancel',
    'writer',
    ['-trip.value.hotel = {}', '+trip.value.hotel = null'],
  ],
  [
    'a check that is gone from before it is set',
    inTrip(
      'export default { methods: { show(found) {\n«if (!found) return\n|»this.trip.hotel = found\n} } }',
      CITY,
      '',
    ),
    'show',
    'writer',
    ['-if (!found) return'],
  ],
  [
    'a function of another file that makes it',
    {
      ...inTrip(
        `import { toTrip } from './api'\nconst trip = ref()\nonMounted(async () => {\ntrip.value = toTrip(await load())\n})`,
      ),
      'src/api/index.ts': 'export function toTrip(raw: Raw) {\nreturn {\n«hotel|stay»: raw.hotel,\n}\n}',
    },
    'toTrip',
    'writer',
    ['-hotel: raw.hotel,', '+stay: raw.hotel,'],
  ],
  [
    'a composable',
    {
      ...inTrip(`import { useTrip } from './trip.js'\nconst { trip } = useTrip()`),
      'src/trip.js': 'export function useTrip() {\nconst trip = ref(«{ hotel: {} }|{}»)\nreturn { trip }\n}',
    },
    'useTrip',
    'writer',
    ['-const trip = ref({ hotel: {} })', '+const trip = ref({})'],
  ],
  [
    "the parent's binding",
    {
      ...inTrip(`defineProps(['trip'])`),
      'src/Page.vue': sfc(
        `import Plan from './Trip.vue'`,
        '<h1>«Trip|Plan»</h1>\n<hr />\n<Plan :trip="«booked|draft»" />',
      ),
    },
    'template',
    'parent',
    ['-<Plan :trip="booked" />', '+<Plan :trip="draft" />'],
  ],
  [
    'a condition that is gone from the parent',
    {
      ...inTrip(`defineProps(['trip'])`),
      'src/Page.vue': sfc(
        `import Trip from './Trip.vue'`,
        '<div« v-if="trip.hotel"|»>\n<hr />\n<Trip :trip />\n</div>',
      ),
    },
    'template',
    'parent',
    ['-<div v-if="trip.hotel">', '+<div>'],
  ],
  [
    'a condition that is gone from around it',
    inTrip('', `<h1>«Trip|Plan»</h1>\n<hr />\n<div« v-if="trip.hotel"|»>\n<hr />\n${CITY}\n</div>`),
    'template',
    'failing',
    ['-<div v-if="trip.hotel">', '+<div>'],
  ],
  [
    'what its condition is made from',
    inTrip('const isBooked = computed(() => «trip.hotel|trip.flight»)', `<div v-if="isBooked">${CITY}</div>`),
    'isBooked',
    'condition',
    ['-const isBooked = computed(() => trip.hotel)', '+const isBooked = computed(() => trip.flight)'],
  ],
])('a missing value is traced to %s', (_name, app, name, reason, lines) => {
  const { difference } = compareApp(app, TRIP)
  expect(difference).toMatchObject({ name, reason, others: [] })
  expect(changedLines(difference.diff)).toEqual(lines)
})

const CITY_OF = 'function cityOf(hotel) {\nreturn ①hotel.city\n}'
const CALL = '<p>{{ ②cityOf(trip.hotel) }}</p>'

test.each([
  ['a heading', inTrip('', `<h1>«Trip|Plan»</h1>\n${CITY}`)],
  ['a heading on the same line', inTrip('', `<h1>«Trip|Plan»</h1>${CITY}`)],
  ['a class on its element', inTrip('', CITY.replace('<p', '<p class="«a|b»"'))],
  ['another binding of the same object', inTrip('', `<h1>{{ trip.«name|title» }}</h1>\n${CITY}`)],
  ['another field of the same object', inTrip(`const trip = ref({ hotel: {}, name: '«a|b»' })`)],
  ['another destructured variable', inTrip('const { trip«|, reload» } = useTrip()')],
  [
    'another tag that is given the same',
    {
      ...inTrip(`defineProps(['trip'])`),
      'src/Page.vue': sfc('', '<Trip :trip="booked" />«|<Price :trip="booked" />»'),
    },
  ],
  ['another value', inTrip(`const title = ref('«a|b»')\nconst trip = ref({})`)],
  ['a variable of the same name', inTrip('const trip = ref({})\nfunction log() {\nconst trip = «1|2»\n}')],
  [
    'a value of the same name in another file',
    { ...inTrip('const trip = ref({})'), 'src/a.js': 'export const trip = «1|2»' },
  ],
  [
    'quotes, comments and types',
    inTrip(`const trip = «ref({ hotel: 'a' })|ref<Trip>({\nhotel: "a", // Booked.\n});»`, CITY, ' setup lang="ts"'),
  ],
  ["a heading in the caller's template", inTrip(CITY_OF, `<h1>«Trip|Plan»</h1>\n${CALL}`), 'hotel'],
  ['another call of the failing function', inTrip(CITY_OF, `{{ cityOf(«a|b») }}\n${CALL}`), 'hotel'],
  [
    'what the caller does afterwards',
    inTrip(`${CITY_OF}\nfunction go() {\n②cityOf(trip.hotel)\nsay('«a|b»')\n}`, ''),
    'hotel',
  ],
  [
    'a label in the failing function',
    inTrip(CITY_OF.replace('return', `const label = '«a|b»'\nreturn`), CALL),
    'hotel',
  ],
  [
    "the parent's other attributes",
    {
      ...inTrip(`defineProps(['trip', 'size'])`),
      'src/Page.vue': sfc('', '<h1>«a|b»</h1><Trip :trip="booked" size="«s|m»" />'),
    },
  ],
])('nothing is shown for a change of %s', (_name, app, expression = 'trip.hotel') => {
  expect(compareApp(app, { expression }).difference).toMatchObject({ file: 'src/Trip.vue', diff: null, others: [] })
})

test('the failing code comes before what sets its value', () => {
  const app = inTrip('const trip = ref({\nhotel: «{}|null»,\n})', '{{ ①trip.hotel«?|».city }}')
  expect(compareApp(app, TRIP).difference).toMatchObject({
    reason: 'failing',
    others: [{ reason: 'writer', diff: expect.stringContaining('+hotel: null') }],
  })
})
