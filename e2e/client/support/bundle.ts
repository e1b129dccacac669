import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'vite'
import { inProduction } from '../../support/in-production.ts'

export const FIXTURES = join(import.meta.dirname, '../fixtures')

/** A production build of a small Vue 3 app with a router, where `setUp` may use `app` and `router`. */
export async function bundleApp(setUp = '', folder = FIXTURES) {
  const entry = join(folder, 'entry.js')
  const source = `
    import { createApp, h } from 'vue'
    import { createRouter, createWebHistory, RouterView } from 'vue-router'
    const routes = [{ path: '/:any(.*)*', component: { render: () => h('h1', 'Shop') } }]
    const router = createRouter({ history: createWebHistory(), routes })
    const app = createApp({ render: () => h(RouterView) }).use(router)
    ${setUp}
    app.mount('#app')`
  const { output } = await inProduction(() =>
    build({
      root: folder,
      configFile: false,
      logLevel: 'error',
      plugins: [
        {
          name: 'entry',
          resolveId: { filter: { id: /entry\.js$/ }, handler: (id) => (id === entry ? id : null) },
          load: { filter: { id: /entry\.js$/ }, handler: (id) => (id === entry ? source : null) },
        },
      ],
      build: { write: false, rolldownOptions: { input: entry, output: { codeSplitting: false } } },
    }),
  )
  const { code } = output[0]
  return { code, gzipped: gzipSync(code).length }
}
