import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { ensureInstalled } from '../../scripts/install.mjs'
import { ROOT } from '../../scripts/run.mjs'
import { button, useBrowser } from '../dashboard/support.ts'
import { linkPackages } from '../frames/scoring/copy-app.ts'
import { startReceiver } from '../support/receiver.ts'
import { serveSite } from '../support/site.ts'
import { installModule, startServer } from './nuxt/support.ts'
import { createApp, ownFixtures, type Toolchain } from './support.ts'

const LIBRARIES = join(ROOT, 'e2e/client/fixtures/libraries')
const FAULT_LINE = 11

/** The toolchain, the page's name for it, and the other answers. */
const APPS: [Toolchain, string, ...string[]][] = [
  ['vite8-vue3', 'Vite', 'Vue 3', 'Vue Router', 'Pinia'],
  ['vite8-vue3', 'Vite', 'Vue 3', 'No router', 'No store'],
  ['vite8-vue3', 'Vite', 'Vue 3', 'No router', 'Vuex'],
  ['vite7-vue2', 'Vite', 'Vue 2', 'No router', 'No store'],
  ['cli5-vue3', 'Vue CLI', 'Vue 3', 'Vue Router', 'Vuex'],
  ['cli5-vue2', 'Vue CLI', 'Vue 2', 'Vue Router', 'Vuex'],
  ['rsbuild-vue3', 'Rsbuild', 'Vue 3', 'No router', 'Pinia'],
  ['nuxt4', 'Nuxt 3 or 4', 'No Pinia'],
]

const openPage = useBrowser()

/** The app's own files, as its scaffold lays them out. Its entry and its config come from the page. */
function ownFiles(answers: string[]): Record<string, string> {
  const [isVue2, hasRouter, hasPinia, hasVuex] = ['Vue 2', 'Vue Router', 'Pinia', 'Vuex'].map((one) =>
    answers.includes(one),
  )
  const view = `<template>
  <button @click="pay">Pay</button>
</template>

<script>
${hasPinia ? "import { defineStore } from 'pinia'" : ''}
export default {
  methods: {
    pay() {
      ${hasPinia ? "defineStore('cart', { actions: { add() {} } })().add()" : hasVuex ? "this.$store.dispatch('add')" : ''}
      throw new Error('No total')
    },
  },
}
</script>
`
  if (answers[0].startsWith('Nuxt')) return { 'app.vue': view }
  const routes = "routes: [{ path: '/', name: 'cart', component: Cart }]"
  const router = isVue2
    ? `import Vue from 'vue'\nimport Router from 'vue-router'\nVue.use(Router)\nexport default new Router({ ${routes} })`
    : `import { createRouter, createWebHistory } from 'vue-router'\nexport default createRouter({ history: createWebHistory(), ${routes} })`
  const store = isVue2
    ? "import Vue from 'vue'\nimport Vuex from 'vuex'\nVue.use(Vuex)\nexport default new Vuex.Store({ actions: { add() {} } })"
    : "import { createStore } from 'vuex'\nexport default createStore({ actions: { add() {} } })"
  // Vue CLI runs each plugin that is listed, and the toolchain also lists those for TypeScript and a service worker.
  const manifest = {
    name: 'shop',
    scripts: { build: 'vue-cli-service build' },
    devDependencies: { '@vue/cli-plugin-babel': '5' },
    browserslist: ['> 1%', 'last 2 versions', 'not dead', 'not op_mini all'],
  }
  return {
    ...(answers[0] === 'Vue CLI' && { 'package.json': JSON.stringify(manifest) }),
    'src/App.vue': hasRouter ? '<template><router-view /></template>' : view,
    ...(hasRouter && { 'src/Cart.vue': view, 'src/router/index.js': `import Cart from '../Cart.vue'\n${router}` }),
    ...(hasVuex && { 'src/store/index.js': store }),
  }
}

/** Copies, so that they find this app's Vue. */
async function addLibraries(root: string, isVue2: boolean) {
  await ensureInstalled(LIBRARIES)
  const folders = {
    'vue-router': isVue2 ? join(LIBRARIES, 'node_modules/vue-router-3') : join(ROOT, 'node_modules/vue-router'),
    vuex: join(LIBRARIES, 'node_modules', isVue2 ? 'vuex-3' : 'vuex'),
    pinia: join(ROOT, 'node_modules/pinia'),
  }
  for (const [name, folder] of Object.entries(folders))
    cpSync(folder, join(root, 'node_modules', name), { recursive: true })
  linkPackages(ROOT, root)
}

/** Presses the Copy button of each step that has a file. */
async function copyFiles(page): Promise<Record<string, string>> {
  const steps = page.getByRole('list', { name: 'Steps' })
  await steps.waitFor()
  const files = {}
  for (const copy of await steps.getByRole('button', { name: /^Copy for \S+\.\w+/ }).all()) {
    const [, file] = /for (\S+)/.exec(await copy.textContent())!
    await copy.click()
    await copy.getByText('Copied').waitFor()
    files[file] = await page.evaluate('navigator.clipboard.readText()')
  }
  return files
}

test.for(APPS.map(([toolchain, ...answers]) => [answers.join(', '), toolchain, answers] as const))(
  "an app built from the Set up page's code renders, and its error arrives with the line: %s",
  async ([, toolchain, answers]) => {
    const receiver = await startReceiver()
    onTestFinished(async () => void (await receiver.stop()))
    await receiver.request('POST', '/api/projects', { name: 'shop' })
    const setup = await openPage(receiver.url, { path: '#/setup?project=shop' })
    await setup.getByLabel('Toolchain').selectOption({ label: answers[0] })
    for (const answer of answers.slice(1)) await button(setup, answer).click()
    const copied = await copyFiles(setup)
    expect(Object.keys(copied)).toHaveLength(2)
    await setup.getByRole('list', { name: 'Steps' }).getByRole('link', { name: 'Make a token' }).click()
    await button(setup, 'Make the token').click()
    const token = await setup.getByRole('textbox', { name: 'Your token' }).inputValue()

    const isNuxt = toolchain.startsWith('nuxt')
    const app = await createApp(
      toolchain,
      ...ownFixtures(...['vite', 'cli'].filter((name) => toolchain.startsWith(name))),
    )
    if (isNuxt) installModule(app.root)
    else await addLibraries(app.root, answers.includes('Vue 2'))
    const own = ownFiles(answers)
    for (const [file, text] of Object.entries({ ...own, ...copied })) {
      mkdirSync(dirname(join(app.root, file)), { recursive: true })
      writeFileSync(join(app.root, file), text)
    }
    await app.build({ env: { WITNESS_UPLOAD_TOKEN: token } })
    const site = isNuxt ? await startServer(app.root, ['.output/server/index.mjs']) : await serveSite(app.dist)
    onTestFinished('stop' in site ? site.stop : site.close)

    const page = await openPage(site.url, { signedIn: false, alsoAsks: receiver.url })
    if (isNuxt) await page.waitForFunction('window.useNuxtApp?.().isHydrating === false')
    await button(page, 'Pay').click()
    const file = Object.keys(own).find((name) => own[name].includes('No total'))
    await expect.poll(() => receiver.issues({}, 'shop')).toMatchObject([{ file, line: FAULT_LINE }])

    const { breadcrumbs, route } = (await receiver.get('/api/issues/1')).newestReport
    const hasStore = answers.includes('Pinia') || answers.includes('Vuex')
    expect(breadcrumbs.some(({ type }) => type === 'store')).toBe(hasStore)
    expect(route?.name === 'cart').toBe(answers.includes('Vue Router'))
    await setup.getByRole('link', { name: 'Back to Set up' }).click()
    await expect.poll(() => setup.getByText(/The first \w+ has arrived/).count()).toBe(3)
  },
)
