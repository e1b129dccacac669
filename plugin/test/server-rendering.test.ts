import { expect, test, vi } from 'vitest'
import { createSSRApp, h } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { createWitness, ErrorBoundary, useWitness } from '../src/index.ts'

test('on a server, the browser client hooks nothing, starts no timer and sends nothing', async () => {
  vi.useFakeTimers()
  const hooks = () => [fetch, console.error, process.listenerCount('unhandledRejection')]
  const before = hooks()
  const extension = vi.fn()
  const witness = createWitness({ endpoint: 'https://errors.example.com', extensions: [extension] })
  const app = createSSRApp({
    setup() {
      expect(useWitness().captureError(new Error('on the server'))).toBeUndefined()
      return () => h(ErrorBoundary, null, () => h('p', 'Shop'))
    },
  }).use(witness)

  expect(vi.getTimerCount()).toBe(0)
  expect(await renderToString(app)).toBe('<p>Shop</p>')
  expect(hooks()).toEqual(before)
  expect(app.config.errorHandler).toBeUndefined()
  expect(extension).not.toHaveBeenCalled()
  expect(await witness.close()).toBe(true)
  vi.useRealTimers()
})
