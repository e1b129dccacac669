import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import vue from '@vitejs/plugin-vue'
import { build } from 'vite'
import { expect } from 'vitest'
import { runCli } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'

/** Builds a one-component app. Gives the stack of its fault, and a way to upload its map. */
export async function buildShop() {
  const root = scratchFolder()
  cpSync(join(import.meta.dirname, 'fixtures/shop'), root, { recursive: true })
  await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [vue()],
    build: {
      sourcemap: 'hidden',
      lib: { entry: 'src/Cart.vue', formats: ['es'], fileName: () => 'cart.js' },
      rolldownOptions: { external: ['vue'] },
    },
  })
  const lines = readFileSync(join(root, 'dist/cart.js'), 'utf8').split('\n')
  const line = lines.findIndex((text) => text.includes('toFixed'))

  return {
    stack: `TypeError: no total\n    at t (https://shop.example/cart.js:${line + 1}:${lines[line].indexOf('toFixed') + 1})`,
    async upload(endpoint: string, release: string, where = ['--environment', 'production']) {
      const args = ['upload', 'dist', '--endpoint', endpoint, ...where, '--release', release]
      expect(await runCli([...args, '--keep-maps'], { cwd: root })).toMatchObject({ code: 0 })
    },
  }
}
