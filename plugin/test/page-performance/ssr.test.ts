import { expect, onTestFinished, test, vi } from 'vitest'
import { createSSRApp } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { createWitness, pageHealth, pagePerformance } from '../../src/index.ts'

test('under server-side rendering, the extensions set no timer and send nothing', async () => {
  const spies = [vi.spyOn(globalThis, 'fetch'), vi.spyOn(globalThis, 'setTimeout')]
  onTestFinished(() => void vi.restoreAllMocks())
  const speed = pagePerformance()
  const witness = createWitness({ endpoint: 'http://127.0.0.1:1', extensions: [pageHealth(), speed] })
  const done = speed.startStep('render')
  expect(await renderToString(createSSRApp({ render: () => 'Shop' }).use(witness))).toBe('Shop')
  done()
  await witness.close()
  for (const spy of spies) expect(spy).not.toHaveBeenCalled()
})
