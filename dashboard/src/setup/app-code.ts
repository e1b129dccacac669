import type { Answers } from './answers.ts'

// Each snippet is a whole file that imports or declares every name that it uses. So where an app has no such router or
// store, its build fails, and not its page.

const PAGE_EXTENSIONS = [
  '// Each extension is optional.',
  'pageHealth(), // Reports blank, frozen and crashed pages, dead controls and shown errors.',
  'pagePerformance(), // Measures page loads, route changes and requests.',
  'reproduction(), // Gives each issue a test that fails in the same way, with nothing private in it.',
]

const linesOf = (...lines: (string | false)[]): string => lines.filter((line) => line !== false).join('\n')

function importing(...names: (string | false)[]): string {
  return `import { ${names.filter(Boolean).join(', ')} } from '@vue-witness/plugin'`
}

function extensions(...more: (string | false)[]): string[] {
  return ['  extensions: [', ...[...PAGE_EXTENSIONS, ...more].flatMap((line) => (line ? `    ${line}` : [])), '  ],']
}

/** `target` is the options that name the receiver and the project. `root` is the element that the app mounts on. */
export function entryFile({ vue, router, store }: Answers, target: string, root: string): string {
  const [isVue2, hasRouter, hasPinia, hasVuex] = [vue === '2', router !== 'none', store === 'pinia', store === 'vuex']
  const plugins = [hasPinia && 'pinia', hasVuex && 'store', hasRouter && 'router'].filter(Boolean)
  const storeExtension = (hasPinia || hasVuex) && `${store}Actions`
  const mounting = isVue2
    ? ['Vue.use(witness)', `new Vue({ ${[...plugins, 'render: (h) => h(App)'].join(', ')} }).$mount('${root}')`]
    : [
        'const app = createApp(App)',
        ...['witness', ...plugins].map((name) => `app.use(${name})`),
        `app.mount('${root}')`,
      ]

  return linesOf(
    importing('createWitness', 'pageHealth', 'pagePerformance', 'reproduction', storeExtension),
    hasPinia && `import { createPinia${isVue2 ? ', PiniaVuePlugin' : ''} } from 'pinia'`,
    `import ${isVue2 ? 'Vue' : '{ createApp }'} from 'vue'`,
    "import App from './App.vue'",
    hasRouter && "import router from './router'",
    hasVuex && "import store from './store'",
    '',
    hasPinia && isVue2 && 'Vue.use(PiniaVuePlugin)',
    hasPinia && 'const pinia = createPinia()',
    'const witness = createWitness({',
    `  ${target},`,
    hasRouter && '  router,',
    ...extensions(storeExtension && `${storeExtension}(${plugins[0]}), // Lists the actions, and reports their bugs.`),
    '})',
    '',
    ...mounting,
  )
}

export function nuxtClientConfig({ store }: Answers): string {
  const hasPinia = store === 'pinia'
  const piniaExtension = [
    '// Lists the actions and reports their bugs, once Pinia has started.',
    '(host) => {',
    '  const nuxtApp = useNuxtApp()',
    "  nuxtApp.hook('app:created', () => void piniaActions(nuxtApp.$pinia)(host))",
    '},',
  ]
  return linesOf(
    "import type { WitnessClientConfig } from '@vue-witness/nuxt'",
    importing('pageHealth', 'pagePerformance', 'reproduction', hasPinia && 'piniaActions'),
    '',
    'export default {',
    ...extensions(...(hasPinia ? piniaExtension : [])),
    '} satisfies WitnessClientConfig',
  )
}
