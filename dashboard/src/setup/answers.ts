import { computed, reactive } from 'vue'
import { useQuery } from '../shell/query.ts'

export const TOOLCHAINS = {
  vite: 'Vite',
  nuxt: 'Nuxt 3 or 4',
  cli: 'Vue CLI',
  webpack: 'webpack or Rspack',
  rsbuild: 'Rsbuild',
  other: 'Another bundler',
  sentry: "Sentry's SDK",
  curl: 'curl',
}

/** An answer that is not given, or not on offer, is empty. */
export interface Answers {
  toolchain: keyof typeof TOOLCHAINS
  vue: '2' | '3' | ''
  router: 'vue-router' | 'none' | ''
  store: 'pinia' | 'vuex' | 'none' | ''
}

interface Question {
  name: Exclude<keyof Answers, 'toolchain'>
  label: string
  options: Record<string, string>
}

function questionsFor(toolchain: Answers['toolchain']): Question[] {
  if (toolchain === 'sentry' || toolchain === 'curl') return []
  if (toolchain === 'nuxt') return [{ name: 'store', label: 'Store', options: { pinia: 'Pinia', none: 'No Pinia' } }]
  return [
    { name: 'vue', label: 'Vue', options: { 2: 'Vue 2', 3: 'Vue 3' } },
    { name: 'router', label: 'Router', options: { 'vue-router': 'Vue Router', none: 'No router' } },
    { name: 'store', label: 'Store', options: { pinia: 'Pinia', vuex: 'Vuex', none: 'No store' } },
  ]
}

/**
 * What the app is, as the URL says. The questions have no defaults, since code for another kind of app can build
 * without an error and then show a blank page.
 */
export function useAnswers() {
  function answer<Name extends keyof Answers>(name: Name, options: () => object | undefined, fallback = '') {
    const given = useQuery(name, fallback)
    return computed({
      get: () => (Object.hasOwn(options() ?? {}, given.value) ? given.value : fallback) as Answers[Name],
      set: (value) => (given.value = value),
    })
  }

  const toolchain = answer('toolchain', () => TOOLCHAINS, 'vite')
  const questions = computed(() => questionsFor(toolchain.value))
  const to = <Name extends Question['name']>(name: Name) =>
    answer(name, () => questions.value.find((question) => question.name === name)?.options)
  const answers: Answers = reactive({ toolchain, vue: to('vue'), router: to('router'), store: to('store') })
  return { questions, answers, isComplete: computed(() => questions.value.every(({ name }) => answers[name])) }
}
