import { fixtures } from '../frames/shop.ts'
import { ownFixtures, type Toolchain } from './support.ts'

interface Shop {
  name: string
  toolchain: Toolchain
  /** Each is copied over the one before. */
  folders: string[]
  build: string
  /** Whether real browsers throw in it too. */
  inBrowsers?: boolean
}

const VUE2 = [...fixtures('common', 'vue2'), ...ownFixtures('reads', 'reads-vue2')]
const VUE3 = [...fixtures('common', 'vue3'), ...ownFixtures('reads', 'reads-vue3')]
const SETUP = [...fixtures('setup'), ...ownFixtures('reads-setup')]
/** Vue 2.6 has neither `defineComponent` nor `<script setup>`. */
const PLAIN_TYPESCRIPT = ownFixtures('reads-typescript')
const TYPESCRIPT = [...fixtures('typescript'), ...PLAIN_TYPESCRIPT]

/** Rolldown refuses to build an assignment to a constant, and Vue 3.5 turns a constant with a `v-model` into a variable. */
const CONSTANTS = ownFixtures('constants')
const CONSTANT_MODELS = [...CONSTANTS, ...ownFixtures('constant-models')]

const CLI = fixtures('cli')
const CLI4_BUILD = 'VUE_CLI_SERVICE_CONFIG_PATH="$PWD/vue.witness.js" vue-cli-service build'
const CLI5_BUILD = `${CLI4_BUILD} --no-module`
const VITE_BUILD = 'vite build --config vite.witness.mjs'
const NO_TYPESCRIPT = '--skip-plugins typescript'

const viteVue3 = (name: string, toolchain: Toolchain, inBrowsers = false, more: string[] = []): Shop => ({
  name,
  toolchain,
  folders: [...VUE3, ...SETUP, ...TYPESCRIPT, ...more, ...fixtures('vite-vue3')],
  build: VITE_BUILD,
  inBrowsers,
})

/** The table of supported versions in docs/build-plugins.md follows this list. */
export const SHOPS: Shop[] = [
  {
    name: 'Vue CLI 4, Vue 2.6',
    toolchain: 'cli4-vue2',
    folders: [...VUE2, ...CONSTANTS, ...CLI],
    build: `${CLI4_BUILD} ${NO_TYPESCRIPT}`,
    inBrowsers: true,
  },
  {
    name: 'Vue CLI 4, Vue 2.6, TypeScript',
    toolchain: 'cli4-vue2',
    folders: [...VUE2, ...PLAIN_TYPESCRIPT, ...CLI],
    build: CLI4_BUILD,
  },
  {
    name: 'Vue CLI 5, Vue 2.7',
    toolchain: 'cli5-vue2',
    folders: [...VUE2, ...SETUP, ...CLI],
    build: `${CLI5_BUILD} ${NO_TYPESCRIPT}`,
  },
  {
    name: 'Vue CLI 5, Vue 2.7, TypeScript',
    toolchain: 'cli5-vue2',
    folders: [...VUE2, ...SETUP, ...TYPESCRIPT, ...CLI],
    build: CLI5_BUILD,
    inBrowsers: true,
  },
  {
    name: 'Vue CLI 5, Vue 3.5, TypeScript',
    toolchain: 'cli5-vue3',
    folders: [...VUE3, ...SETUP, ...TYPESCRIPT, ...CONSTANTS, ...CLI],
    build: CLI5_BUILD,
    inBrowsers: true,
  },
  viteVue3('Vite 3, Vue 3.0', 'vite3-vue3', true, CONSTANT_MODELS),
  viteVue3('Vite 4, Vue 3.2', 'vite4-vue3'),
  viteVue3('Vite 5, Vue 3.4', 'vite5-vue3', true, CONSTANT_MODELS),
  viteVue3('Vite 6, Vue 3.5.13', 'vite6-vue3'),
  {
    name: 'Vite 7, Vue 2.7',
    toolchain: 'vite7-vue2',
    folders: [...VUE2, ...SETUP, ...TYPESCRIPT, ...fixtures('vite-vue2')],
    build: VITE_BUILD,
    inBrowsers: true,
  },
  viteVue3('Vite 8, Vue 3.5', 'vite8-vue3', true),
  {
    name: 'Vite 8, Vue 3.6, Vapor',
    toolchain: 'vite8-vapor',
    folders: [...VUE3, ...SETUP, ...TYPESCRIPT, ...fixtures('vite-vue3'), ...ownFixtures('reads-vapor')],
    build: VITE_BUILD,
    inBrowsers: true,
  },
  {
    name: 'Rsbuild, Vue 3.5',
    toolchain: 'rsbuild-vue3',
    folders: [...VUE3, ...SETUP, ...TYPESCRIPT, ...ownFixtures('reads-rsbuild')],
    build: 'rsbuild build',
  },
]
