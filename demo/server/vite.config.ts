import { witness } from '@vue-witness/vite-plugin'
import { defineConfig } from 'vite'

export default defineConfig({
  // The endpoint and token come from WITNESS_ENDPOINT and WITNESS_UPLOAD_TOKEN.
  plugins: [witness({ environment: 'production' })],
  build: { ssr: 'src/main.ts', rolldownOptions: { output: { entryFileNames: '[name].mjs' } } },
  ssr: { noExternal: true },
})
