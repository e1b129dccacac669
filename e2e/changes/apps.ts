// A library's page in two releases, with four faults. `«old|new»` is what the second release changed.

const LEND = '«filter((book) => book.id !== id)|map((book) => (book.id === id ? undefined : book))»'
const BOOKS = `[{ id: 1, title: 'Emma' }, { id: 2, title: 'Ulysses' }]`
const LOADED = `JSON.parse('{"genre_ids":[]}')`

const template = (lend: string, books: string) => `<template>
  <main>
    <h1>«Library|Our library»</h1>
    <button @click="${lend}(1)">Lend</button>
    <button @click="load">Load</button>
    <button @click="shown = 'reader'">Show the reader</button>
    <button @click="shown = 'branch'">Show the branch</button>
    <p v-for="book in ${books}">{{ book.title }}</p>
    <p>{{ listOf(catalogue.genres) }}</p>
    <reader-card v-if="shown === 'reader'" :reader="reader" />
    <BranchSign
      v-if="shown === 'branch'"
      class="sign"
      :«branch|place»="{ town: 'Leeds' }"
    />
  </main>
</template>
`

const common = (plugin: string, options: object) => ({
  'index.html': '<div id="app"></div><script type="module" src="/src/main.js"></script>',
  'vite.config.js': `import vue from '${plugin}'
import { witness } from '@vue-witness/vite-plugin'
export default { plugins: [vue(), witness(${JSON.stringify(options)})] }`,
})

export const VUE3 = {
  toolchain: 'vite8-vue3' as const,
  files: (options: object) => ({
    ...common('@vitejs/plugin-vue', options),
    'src/main.js': `import { createWitness, piniaActions } from '@vue-witness/plugin'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import App from './App.vue'
const pinia = createPinia()
const witness = createWitness({ ...${JSON.stringify(options)}, extensions: [piniaActions(pinia)] })
createApp(App).use(pinia).use(witness).mount('#app')`,
    'src/shelf.ts': `import { defineStore } from 'pinia'
import { ref } from 'vue'

export const useShelf = defineStore('shelf', () => {
  const books = ref(${BOOKS})
  function lend(id: number) {
    books.value = books.value.${LEND}
  }
  return { books, lend }
})`,
    'src/App.vue': `<script setup lang="ts">
import { ref } from 'vue'
import BranchSign from './BranchSign.vue'
import ReaderCard from './ReaderCard.vue'
import { useShelf } from './shelf'

const shelf = useShelf()
const shown = ref('')
const reader = { name: 'Ida Marsh' }
const catalogue = ref({ genres: [] })
const load = () => (catalogue.value = ${LOADED})
function listOf(genres: string[]) {
  return genres.join()
}
</script>

${template('shelf.lend', 'shelf.books')}`,
    'src/props.ts': 'export interface ReaderProps { cardHolder: { name: string } }',
    'src/ReaderCard.vue': `<script setup lang="ts">
import type { ReaderProps } from './props'
defineProps<ReaderProps>()
</script>
<template><b>{{ cardHolder.name }}</b></template>`,
    'src/BranchSign.vue': `<script setup>
defineProps({ branch: Object })
</script>
<template><i>{{ branch.town }}</i></template>`,
  }),
}

export const VUE2 = {
  toolchain: 'vite7-vue2' as const,
  files: (options: object) => ({
    ...common('@vitejs/plugin-vue2', options),
    'src/main.js': `import { createWitness, vuexActions } from '@vue-witness/plugin'
import Vue from 'vue'
import Vuex from 'vuex'
import App from './App.vue'
import shelf from './shelf.js'
Vue.use(Vuex)
const store = new Vuex.Store({ modules: { shelf } })
Vue.use(createWitness({ ...${JSON.stringify(options)}, extensions: [vuexActions(store)] }))
new Vue({ store, render: (h) => h(App) }).$mount('#app')`,
    'src/shelf.js': `export default {
  namespaced: true,
  state: () => ({ books: ${BOOKS} }),
  mutations: {
    setBooks(state, books) {
      state.books = books
    },
  },
  actions: {
    lend({ commit, state }, id) {
      commit('setBooks', state.books.${LEND})
    },
  },
}`,
    'src/App.vue': `${template('lend', 'books')}
<script>
import { mapActions, mapState } from 'vuex'
import BranchSign from './BranchSign.vue'
import ReaderCard from './ReaderCard.vue'

export default {
  components: { BranchSign, ReaderCard },
  data: () => ({ shown: '', reader: { name: 'Ida Marsh' }, catalogue: { genres: [] } }),
  computed: mapState('shelf', ['books']),
  methods: {
    ...mapActions('shelf', ['lend']),
    load() {
      this.catalogue = ${LOADED}
    },
    listOf(genres) {
      return genres.join()
    },
  },
}
</script>`,
    'src/ReaderCard.vue': `<template><b>{{ name }}</b></template>
<script>
export default {
  props: ['card-holder'],
  computed: {
    name() {
      return this.cardHolder.name
    },
  },
}
</script>`,
    'src/BranchSign.vue': `<template><i>{{ branch.town }}</i></template>
<script>
export default { props: { branch: Object } }
</script>`,
  }),
}
