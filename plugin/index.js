// Where `vue-witness/plugin` leads in bundlers that don't read `exports`, such as webpack 4.
export * from './dist/legacy.js'
