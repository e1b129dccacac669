// A bundler ends within seconds, so V8 spends a quarter of its CPU time on optimizing code that will hardly run again.
// With this, only much hotter code is optimized. Later lines of Node have no such flag, and NODE_OPTIONS refuses it.
if (process.versions.node.startsWith('20.') && require('node:worker_threads').isMainThread)
  require('node:v8').setFlagsFromString('--interrupt-budget=1500000')
