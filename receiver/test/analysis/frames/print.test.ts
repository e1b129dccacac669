import { expect, test } from 'vitest'
import { printFrames } from '../../../src/analysis/frames/print.ts'
import { createResolver } from '../../../src/analysis/frames/resolve-stack.ts'
import { mapOf, sameThread, SCOPE, sourceOf, thrownAt } from './artifacts.ts'

test('a recursion has the lines around its innermost call once, and the line of each call', async () => {
  const map = mapOf({ '../../src/tree.js': 'function walk(node) {\n  node.children.forEach(walk)\n}' }, [
    16,
    '../../src/tree.js',
    2,
    16,
  ])
  const resolver = createResolver(sourceOf([{ map, script: 'function w(n){n.forEach(w)}' }]), sameThread())
  const round = ['Array.forEach (<anonymous>)', 'w (https://shop.test/js/app.js:1:17)']
  const { frames } = await resolver.resolve(SCOPE, thrownAt(...round, ...round, ...round))
  const printed = printFrames(frames)
  expect(printed.match(/function walk/g)).toHaveLength(1)
  expect(printed.match(/> 2 \|/g)).toHaveLength(3)
})
