import fc from 'fast-check'
import { expect, test } from 'vitest'
import { highlight } from '../src/ui/highlight.ts'

const kindOf = (lines, word, file = 'Cart.vue') =>
  highlight(lines, file)
    .flat()
    .find(({ text }) => text === word)?.kind

test('an excerpt of a component is read as template or script, wherever it was cut', () => {
  expect(kindOf(['<p>{{ total() }}</p>'], 'p')).toBe('tag')
  expect(kindOf(['<p>{{ total() }}</p>'], 'total')).toBe('function')
  expect(kindOf(['const items = ref<Item[]>([])'], 'const')).toBe('keyword')
  expect(kindOf(['const a = 1', '</script>', '<template>'], 'const')).toBe('keyword')
  expect(kindOf(['const a = 1', '</script>', '<template>'], 'template')).toBe('tag')
  expect(kindOf(['</template>', '<script setup>', 'const a = 1'], 'const')).toBe('keyword')
})

test('highlighting keeps every character on its line', () => {
  const piece = fc.constantFrom(
    '<script>',
    '</script>',
    '<p a="',
    '{{',
    '}}',
    '`',
    '/*',
    '*/',
    "'",
    ' ',
    'if',
    '😀',
    '&lt;',
  )
  const lines = fc.array(
    fc.array(piece).map((pieces) => pieces.join('')),
    { minLength: 1 },
  )
  fc.assert(
    fc.property(lines, fc.constantFrom('a.vue', 'a.ts'), (source, file) => {
      expect(highlight(source, file).map((spans) => spans.map(({ text }) => text).join(''))).toEqual(source)
    }),
    { seed: 1 },
  )
})
