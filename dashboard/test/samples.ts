export const frame = (fields = {}) => ({
  file: 'src/Cart.vue',
  line: 13,
  column: 9,
  function: 'checkout',
  inApp: true,
  code: { firstLine: 12, lines: ['function checkout() {', '  cart.total.toFixed()', '}'] },
  unmapped: null,
  ...fields,
})

export const libraryFrame = () =>
  frame({ file: 'node_modules/@vue/runtime-core/index.js', function: 'call', inApp: false })
