import vue from '@vitejs/plugin-vue'
import { witness } from '@vue-witness/vite-plugin'
import { defineConfig } from 'vite'

export default defineConfig({
  // The endpoint and token come from WITNESS_ENDPOINT and WITNESS_UPLOAD_TOKEN.
  plugins: [vue(), witness({ environment: 'production' })],
})
