import { QueryClient, VueQueryPlugin } from '@tanstack/vue-query'
import {
  createWitness,
  pageHealth,
  pagePerformance,
  piniaActions,
  queryErrors,
  reproduction,
} from '@vue-witness/plugin'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import '../../shop.css'
import App from './App.vue'
import { router } from './router.ts'
import { customer, showToast } from './store.ts'

const pinia = createPinia()
const queryClient = new QueryClient()
const witness = createWitness({
  endpoint: import.meta.env.VITE_WITNESS_ENDPOINT,
  environment: 'production',
  router,
  extensions: [pageHealth(), pagePerformance(), piniaActions(pinia), queryErrors(queryClient), reproduction()],
  beforeSend(report) {
    showToast(`Reported: ${report.message}`)
    return report
  },
})
witness.setUser({ id: customer.id, name: customer.name })

createApp(App).use(witness).use(pinia).use(VueQueryPlugin, { queryClient }).use(router).mount('#app')
