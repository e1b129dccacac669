import { defineConfig } from 'tsdown'

const shared = {
  cwd: '..',
  outDir: 'receiver/dist',
  platform: 'node',
  target: 'node20',
  fixedExtension: true,
  logLevel: 'warn',
} as const

export default defineConfig([
  {
    ...shared,
    format: 'esm',
    dts: false,
    entry: { cli: 'receiver/src/cli.ts', 'resolver-worker': 'receiver/src/frames/worker.ts' },
  },
  { ...shared, format: ['esm', 'cjs'], dts: true, entry: { index: 'receiver/src/index.ts' } },
])
