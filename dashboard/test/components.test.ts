// @vitest-environment happy-dom
import { keysToMissing } from '@vue-witness/protocol'
import { flushPromises, mount } from '@vue/test-utils'
import { afterEach, expect, test, vi } from 'vitest'
import { h, ref } from 'vue'
import { useResource } from '../src/api/resource.ts'
import DataTree from '../src/report/DataTree.vue'
import FrameList from '../src/report/FrameList.vue'
import Loaded from '../src/ui/Loaded.vue'
import { frame, libraryFrame } from './samples.ts'

afterEach(() => vi.unstubAllGlobals())

const mountFrames = (frames) => mount(FrameList, { props: { frames, linkTo: () => undefined } })

test("the app's frames show their marked source, and library frames stay folded until asked for", async () => {
  const list = mountFrames([libraryFrame(), libraryFrame(), frame()])
  expect(list.get('[aria-current]').text()).toBe('cart.total.toFixed()')
  expect(list.text()).not.toContain('index.js')
  expect(list.get('button').text()).toBe('2 library frames · @vue/runtime-core')
  await list.get('button').trigger('click')
  expect(list.text()).toContain('node_modules/@vue/runtime-core/index.js:13 in call')
})

test("a finding's expression is marked within its line, across highlighted words", () => {
  const code = { firstLine: 13, lines: ["show(rows.at('last').id)"], marks: [{ line: 13, from: 5, to: 20 }] }
  const list = mountFrames([frame({ line: 13, code })])
  expect(
    list
      .findAll('mark')
      .map((mark) => mark.text())
      .join(''),
  ).toBe("rows.at('last')")
  expect(list.get('[aria-current]').text()).toBe(code.lines[0])
})

test('unmapped frames give their column, and each reason once', () => {
  const unmapped = (file) => frame({ file, code: null, unmapped: `no map for ${file}` })
  const list = mountFrames([unmapped('a.js'), unmapped('a.js'), unmapped('b.js')])
  expect(list.text()).toContain('a.js:13:9')
  expect(list.findAll('.note').map((note) => note.text())).toEqual([
    'Unmapped: no map for a.js',
    'Unmapped: no map for b.js',
  ])
})

test("a store's state is open down to the missing value, even past a list's cut, and folded elsewhere", () => {
  const seats = [...Array(30).fill({ holder: 'Ada' }), { '[57]': { row: 9 } }, '[cut]']
  const data = { pinia: { hall: { seats }, cart: { total: 5 } } }
  const path = keysToMissing({ finding: { text: 'seat.holder is undefined' }, data, frames: [], truncated: [] }).data
  const tree = mount(DataTree, { props: { fields: data, path } })
  const open = tree.findAll('[aria-expanded=true]').map((fold) => fold.text().split(':')[0])
  expect(open).toEqual(['pinia', 'hall', 'seats', '57'])
  expect(tree.get('mark').text()).toBe('holder: missing')
  expect(tree.text()).toMatch(/over 31 items.*row: 9.*Show 28 more items.*The rest was cut/s)
  expect(tree.text()).not.toContain('Ada')
})

function mountResource(url) {
  const answers = []
  vi.stubGlobal('fetch', () => new Promise((resolve) => answers.push(resolve)))
  const view = mount({
    setup() {
      const resource = useResource(() => url.value)
      return () =>
        h(
          'div',
          h(Loaded, { resource, what: 'the issues' }, ({ data }) => data),
        )
    },
  })
  async function answer(index, body, status = 200) {
    await flushPromises()
    answers[index](new Response(body, { status }))
  }
  return { view, answer }
}

test("a view loads, explains a proxy's error page, and recovers when asked to", async () => {
  const { view, answer } = mountResource(ref('api/a'))
  expect(view.text()).toBe('Loading the issues')
  await answer(0, '<h1>Bad Gateway</h1>', 502)
  await expect.poll(() => view.text()).toMatch(/Could not load the issues.*502.*proxy/s)
  await view.get('button').trigger('click')
  await answer(1, '"found"')
  await expect.poll(() => view.text()).toBe('found')
})

test('a slow answer never replaces the answer to a later question', async () => {
  const url = ref('api/a')
  const { view, answer } = mountResource(url)
  url.value = 'api/b'
  await answer(1, '"later"')
  await expect.poll(() => view.text()).toBe('later')
  await answer(0, '"earlier"')
  await flushPromises()
  expect(view.text()).toBe('later')
})
