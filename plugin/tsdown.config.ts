import { defineConfig } from 'tsdown'

const shared = {
  // From the root, the protocol's sources are inside the project, and their types can be bundled.
  cwd: '..',
  outDir: 'plugin/dist',
  platform: 'neutral',
  // The newest syntax that webpack 4 parses.
  target: 'es2019',
  fixedExtension: false,
  logLevel: 'warn',
  outputOptions: { strict: true },
  // Plain assignments for the class fields of web-vitals, which would otherwise bring helpers with them.
  inputOptions: {
    tsconfig: false,
    transform: {
      assumptions: { setPublicClassFields: true },
      typescript: { removeClassFieldsWithoutInitializer: true },
    },
  },
  checks: { pluginTimings: false },
  deps: { neverBundle: [/^node:/, 'vue'], onlyBundle: ['web-vitals'] },
} as const

const script = { ...shared, format: 'iife', minify: true, dts: false, deps: { onlyBundle: false } } as const

export default defineConfig([
  {
    ...shared,
    format: ['esm', 'cjs'],
    dts: true,
    copy: { from: 'node_modules/web-vitals/LICENSE', rename: 'web-vitals.LICENSE' },
    // Named limits are inlined here, since an app's bundler leaves a dependency's constants as variables.
    minify: { compress: { target: 'es2019' }, mangle: false, codegen: { removeWhitespace: false } },
    entry: { index: 'plugin/src/index.ts', node: 'plugin/src/node/index.ts' },
  },
  { ...script, entry: { witness: 'plugin/src/index.ts' }, globalName: 'VueWitness', sourcemap: true },
  { ...script, entry: { snippet: 'plugin/src/snippet.ts' }, outputOptions: {} },
])
