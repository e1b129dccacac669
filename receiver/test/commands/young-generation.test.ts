import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'

const MIB = 2 ** 20
const SOURCE = fileURLToPath(new URL('../../src/commands/young-generation.ts', import.meta.url))

/** In a process of its own, since V8's flags hold for all of one. Objects that live for a while make the space grow. */
async function youngBytesAfterWork(cap) {
  const script = `
    const { capYoungGeneration } = require('jiti').createJiti(process.cwd())(${JSON.stringify(SOURCE)})
    capYoungGeneration(${cap})
    const kept = []
    let made = 0
    let largest = 0
    function work() {
      for (let n = 0; n < 2000; n++) kept[made++ % 100_000] = { list: [n, made] }
      const space = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')
      largest = Math.max(largest, space.space_used_size + space.space_available_size)
      if (made < 3e6) setImmediate(work)
      else console.log(String(largest))
    }
    work()`
  const flags = ['--max-semi-space-size=64', '--no-allocation-site-pretenuring']
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...flags, '-e', script])
  expect(stderr).toBe('')
  return Number(stdout)
}

test('the young generation grows up to its cap, and no further', async () => {
  expect(await youngBytesAfterWork(Infinity)).toBeGreaterThan(30 * MIB)
  const capped = await youngBytesAfterWork(16 * MIB)
  expect(capped).toBeGreaterThan(15 * MIB)
  expect(capped).toBeLessThan(30 * MIB)
})
