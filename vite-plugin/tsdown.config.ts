import { defineConfig } from 'tsdown'

export default defineConfig({
  // From the root, so that types are made for the uploader too, which is bundled in.
  cwd: '..',
  entry: { index: 'vite-plugin/src/index.ts' },
  outDir: 'vite-plugin/dist',
  format: ['esm', 'cjs'],
  platform: 'node',
  target: 'node20',
  fixedExtension: true,
  dts: true,
  deps: { neverBundle: ['vite'] },
  logLevel: 'warn',
  inputOptions: { checks: { pluginTimings: false } },
})
