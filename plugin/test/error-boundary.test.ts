// @vitest-environment happy-dom
import { flushPromises, mount } from '@vue/test-utils'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { h } from 'vue'
import { ErrorBoundary } from '../src/index.ts'

const Faulty = {
  props: ['message'],
  render: () => h('p'),
  mounted() {
    throw new Error(this.message)
  },
}

beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}))
afterEach(() => vi.restoreAllMocks())

test('several children render with no element around them', () => {
  const wrapper = mount(ErrorBoundary, { slots: { default: () => [h('dt'), h('dd')] } })
  expect(wrapper.html({ raw: true })).toBe('<dt></dt><dd></dd>')
})

test('with no client and no fallback, it still contains the error and tells its parent', async () => {
  const wrapper = mount(ErrorBoundary, { slots: { default: () => h(Faulty, { message: 'child' }) } })
  await flushPromises()
  expect(wrapper.find('p').exists()).toBe(false)
  expect(wrapper.emitted('caught')).toEqual([[new Error('child')]])
})

test('children that fail together show the first error, and reach no outer boundary', async () => {
  const slots = {
    default: () => ['first', 'second'].map((message) => h(Faulty, { message })),
    fallback: ({ error }) => h('b', error.message),
  }
  const wrapper = mount(ErrorBoundary, {
    slots: { default: () => h('main', h(ErrorBoundary, null, slots)), fallback: () => h('b', 'outer') },
  })
  await flushPromises()
  expect(wrapper.text()).toBe('first')
})

test('a fallback that fails is left to the next boundary up', async () => {
  const slots = {
    default: () => h(Faulty, { message: 'child' }),
    fallback: () => h(Faulty, { key: 1, message: 'fallback' }),
  }
  const outer = { default: () => h(ErrorBoundary, null, slots), fallback: ({ error }) => h('b', error.message) }
  const wrapper = mount(() => h('main', h(ErrorBoundary, null, outer)))
  await flushPromises()
  expect(wrapper.text()).toBe('fallback')
})
